import { z } from 'zod';
import { UserError } from '../lib/errors.ts';
import type { Tool, ToolContext, ToolOutput } from '../tools/tool.ts';
import type { ToolCall, ToolSpec } from './model.ts';

export interface CallOutcome {
  /** What the model is told. */
  text: string;
  /** The part of it that the model may quote. */
  evidence: string;
  /** The tool, if it ran at all. */
  tool?: Tool;
  output?: ToolOutput;
}

export function specOf({ name, description, schema }: Tool): ToolSpec {
  const { $schema: _, ...parameters } = z.toJSONSchema(schema, {
    // zod bounds every integer by the safe range, which costs tokens and says nothing.
    override({ jsonSchema }) {
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  return { name, description, parameters: { required: [], ...parameters } };
}

export const rejected = (why: string): CallOutcome => ({ text: `Error: ${why}`, evidence: '' });

const WORDS = /[A-Za-z0-9]+(?:[.,-][A-Za-z0-9]+)*/g;
const partsOf = (word: string): string[] => word.toLowerCase().match(/[a-z]+|\d+/g) ?? [];

/** Removes the arguments that an error repeats, so that a made-up ticker or figure does not return as evidence. */
function withoutEcho(message: string, args: unknown): string {
  const given = new Set(partsOf(JSON.stringify(args).replace(/\\[nrt]/g, ' ')));
  return message
    .replace(/"[^"]*"/g, ' ')
    .replace(WORDS, (word) => (partsOf(word).some((part) => given.has(part)) ? ' ' : word));
}

function evidenceIn({ result }: ToolOutput, brief: string, args: unknown): string {
  if (!('failures' in result)) return brief;
  return [...result.failures].reduce(
    (text, { message }) => text.replace(message, () => withoutEcho(message, args)),
    brief,
  );
}

/** Servers that do not enforce strict schemas leave out what may be null, and send nothing for no arguments. */
function argumentsOf(call: ToolCall, tool: Tool): unknown {
  const given: unknown = JSON.parse(call.arguments || '{}');
  const names = tool.schema instanceof z.ZodObject ? Object.keys(tool.schema.shape) : [];
  return { ...Object.fromEntries(names.map((name) => [name, null])), ...(given as object) };
}

/** Never rejects: each call gets an answer that the model can act on. */
export async function runCall(call: ToolCall, tools: readonly Tool[], context: ToolContext): Promise<CallOutcome> {
  const tool = tools.find(({ name }) => name === call.name);
  if (!tool) return rejected(`no such tool. The tools are: ${tools.map(({ name }) => name).join(', ')}.`);
  let given: unknown;
  try {
    given = argumentsOf(call, tool);
  } catch {
    return rejected('the arguments are not valid JSON.');
  }
  const { data: args, error: invalid } = tool.schema.safeParse(given);
  if (invalid) {
    const issues = invalid.issues.slice(0, 3).map(({ path, message }) => `${path.join('.')}: ${message}`);
    return rejected(`bad arguments. ${issues.join('; ')}`);
  }
  try {
    const output = await tool.run(args, context);
    const text = output.brief();
    return { text, evidence: evidenceIn(output, text, args), tool, output };
  } catch (error) {
    if (error instanceof UserError) {
      return { ...rejected(error.message), evidence: withoutEcho(error.message, args), tool };
    }
    context.services.log.error({ err: error, tool: tool.name }, 'A tool failed');
    return { ...rejected('the tool failed. Do not call it again.'), tool };
  }
}
