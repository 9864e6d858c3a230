import { z } from 'zod';
import type { Operation } from '../core/operation.ts';
import { isPrivate } from '../core/perform.ts';
import { OPERATIONS } from '../features/index.ts';
import { groupBy } from '../lib/collections.ts';

/** One operation as the model sees it, or several that an `action` argument tells apart. */
export interface Tool {
  name: string;
  description: string;
  /** Every property is required, and nullable where optional, as strict function calling demands. */
  schema: z.ZodObject;
  /** By action. A tool of one operation has it under `undefined`. */
  operations: ReadonlyMap<unknown, Operation>;
}

/** The model reads what has facts to cite, and proposes the changes that a member can confirm. */
const isOffered = ({ effect, facts, confirm, destructive }: Operation): boolean =>
  effect === 'read' ? facts !== undefined : confirm !== undefined && !destructive;

const strictShape = ({ shape }: z.ZodObject): z.ZodRawShape =>
  Object.fromEntries(
    Object.entries(shape).map(([name, field]) => [
      name,
      field instanceof z.ZodOptional ? z.nullable(field.unwrap()) : field,
    ]),
  );

/** A small model's context holds few tools, so `watch_add` and `watch_list` become one, `watch`. */
function toolOf([family, members]: [string, Operation[]]): Tool {
  const [only] = members;
  if (only && members.length === 1) {
    const { name, description, input } = only;
    return { name, description, schema: z.object(strictShape(input)), operations: new Map([[undefined, only]]) };
  }
  const operations = new Map(members.map((each) => [each.name.slice(family.length + 1), each]));
  const fields = members.map(({ input }) => strictShape(input.partial()));
  return {
    name: family,
    description: [...operations].map(([action, { description }]) => `${action}: ${description}`).join(' '),
    schema: z.object(Object.assign({ action: z.enum([...operations.keys()]) }, ...fields)),
    operations,
  };
}

/** All that a prompt may list under `tools`. */
export const TOOLS: readonly Tool[] = [
  ...groupBy(OPERATIONS.filter(isOffered), ({ name }) => name.split('_')[0] ?? name),
].map(toolOf);

/** A private tool is offered only in a private reply, and nothing of it is remembered. */
export const isPrivateTool = ({ operations }: Tool): boolean =>
  [...operations.values()].some((each) => isPrivate(each));
