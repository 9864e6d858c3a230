import { UserError } from '../lib/errors.ts';
import type { Invocation, Option } from './command.ts';
import type { Context, Operation } from './operation.ts';
import { type Performed, perform } from './perform.ts';

/** The options that were given, each under its own name and in the type that an operation takes. */
export function inputOf({ action, args }: Invocation): Record<string, unknown> {
  const read = ({ name, kind }: Option): unknown => {
    if (kind === 'criteria') return Object.entries(args.criteria).map(([name, value]) => ({ name, value }));
    return args[kind === 'integer' || kind === 'flag' ? kind : 'text'](name);
  };
  return Object.fromEntries(action.options.map((option) => [option.name, read(option)]));
}

/** Runs a command's operation. `draft` is given its unfinished work, where the surface can show that. */
export async function performCommand(
  invocation: Invocation,
  context: Context,
  draft?: (operation: Operation, soFar: () => object | undefined) => void,
): Promise<Performed> {
  const { action, args } = invocation;
  const operation = (await action.instead?.(args, context)) ?? action.operation;
  if (!operation) throw new Error('A question is not a command to run.');
  const asAsked = (result: object): object => (args.flag('details') ? { ...result, details: true } : result);
  const drafting: Context['draft'] = (soFar) =>
    draft?.(operation, () => {
      const result = soFar();
      return result && asAsked(result);
    });
  const input = { ...inputOf(invocation), ...(await action.input?.(args, context)) };
  const performed = await perform(operation, input, { ...context, draft: draft && drafting }).catch(
    async (error: unknown) => {
      throw (error instanceof UserError && (await action.explain?.(error, args, context))) || error;
    },
  );
  return { ...performed, result: asAsked(performed.result) };
}
