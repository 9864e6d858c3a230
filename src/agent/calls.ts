import { z } from 'zod';
import type { Confirmation, Context, Operation } from '../core/operation.ts';
import type { Performed } from '../core/perform.ts';
import { isPrivate, perform, resultOf, Unconfirmed } from '../core/perform.ts';
import { answer } from '../features/ask/answer.ts';
import { memoized } from '../lib/collections.ts';
import type { IsoDate } from '../lib/dates.ts';
import { dateOf, isIsoDate } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { quoted } from '../lib/format.ts';
import { coerce, type Schema, unknownNames } from './arguments.ts';
import type { ToolCall, ToolSpec } from './model.ts';
import type { Tool } from './tools.ts';

type Ran =
  | { kind: 'done'; performed: Performed; pastDate?: IsoDate }
  /** It would change something, so the member is asked. */
  | { kind: 'proposed'; confirmation: Confirmation }
  /** The tool ran, and refused for a reason that the user may want to hear. */
  | { kind: 'refused'; message: string };

export type CallOutcome =
  | (Ran & { isPrivate: boolean })
  /** Only the model can mend it. */
  | { kind: 'invalid'; message: string };

export const specOf: (tool: Tool) => ToolSpec = memoized(({ name, description, schema }: Tool) => {
  const { $schema: _, ...parameters } = z.toJSONSchema(schema, {
    // zod bounds every integer by the safe range, and spells out the pattern of a date. Both cost tokens and say nothing.
    override({ jsonSchema }) {
      if (jsonSchema.format) delete jsonSchema.pattern;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  return { name, description, parameters: { required: [], ...parameters } };
});

export const invalid = (message: string): CallOutcome => ({ kind: 'invalid', message });

/** The call's checked arguments, or what is wrong with them. */
export function argumentsOf(call: ToolCall, tool: Tool): { args: Record<string, unknown> } | { fault: string } {
  const schema = specOf(tool).parameters as Schema;
  let given: unknown;
  try {
    given = coerce(JSON.parse(call.arguments.trim() || '{}') ?? {}, schema);
  } catch {
    return { fault: 'the arguments are not valid JSON.' };
  }
  const unknown = unknownNames(given, schema);
  const names = Object.keys(schema.properties ?? {}).join(', ') || 'none';
  if (unknown[0]) return { fault: `there is no argument ${quoted(unknown[0])}. The arguments are: ${names}.` };
  const { data: args, error } = tool.schema.safeParse(given);
  if (args) return { args };
  const issues = error.issues.slice(0, 3).map(({ path, message }) => `${path.join('.')}: ${message}`);
  return { fault: `bad arguments. ${issues.join('; ')}` };
}

async function runTool(tool: Tool, args: Record<string, unknown>, context: Context): Promise<Ran> {
  // A model often gives today's date where it means the latest figures.
  const today = context.asOf ?? dateOf(context.services.now());
  const { action, ...input } = Object.fromEntries(
    Object.entries(args).filter(([name, value]) => value !== null && !(name === 'as_of' && value === today)),
  );
  if (typeof input.as_of === 'string' && isIsoDate(input.as_of) && input.as_of > today)
    throw new UserError(`"${input.as_of}" is in the future, and Aplus makes no forecasts.`);
  const performed = await perform(tool.operations.get(action) as Operation, input, { ...context, consent: 'inferred' });
  const answered = resultOf(answer, performed);
  // With no card behind it, a line that quotes the call would put the model's words in the place of code's.
  if (answered && !answered.shown && answered.answer.includes(quoted(answered.question.topic ?? '')))
    throw new UserError(answered.answer);
  const { asOf } = answered?.shown ?? performed;
  return { kind: 'done', performed, pastDate: asOf === today ? undefined : asOf };
}

/** Never rejects: each call gets an answer that the model can act on. */
export async function runCall(call: ToolCall, tools: readonly Tool[], context: Context): Promise<CallOutcome> {
  const tool = tools.find(({ name }) => name === call.name);
  if (!tool) return invalid(`no such tool. The tools are: ${tools.map(({ name }) => name).join(', ')}.`);
  const checked = argumentsOf(call, tool);
  if ('fault' in checked) return invalid(checked.fault);
  const isPersonal = [...tool.operations.values()].some((each) => isPrivate(each, checked.args));
  try {
    return { ...(await runTool(tool, checked.args, context)), isPrivate: isPersonal };
  } catch (error) {
    if (error instanceof Unconfirmed)
      return { kind: 'proposed', confirmation: error.confirmation, isPrivate: isPersonal };
    if (error instanceof UserError) return { kind: 'refused', message: error.message, isPrivate: isPersonal };
    context.services.log.error({ err: error, tool: tool.name }, 'A tool failed');
    return invalid('the tool failed. Do not call it again.');
  }
}
