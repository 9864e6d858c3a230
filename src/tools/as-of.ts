import { z } from 'zod';
import type { Tool } from '../core/operation.ts';
import { parseDate, reading } from '../input/values.ts';
import { dateOf } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';

/** The same tool with an `as_of` argument, which commands and REST take as an option of their own. */
export function withAsOf(tool: Tool): Tool {
  return {
    ...tool,
    schema: (tool.schema as z.ZodObject).extend({ as_of: z.string().nullable().describe('Past YYYY-MM-DD') }),
    async run(given, context) {
      const { as_of: text, ...args } = given as { as_of?: string | null };
      const today = context.asOf ?? dateOf(context.services.now());
      const asOf = text ? reading('as_of', () => parseDate(text)) : today;
      if (asOf > today) throw new UserError(`"${asOf}" is in the future, and Aplus makes no forecasts.`);
      return asOf === today ? tool.run(args, context) : { ...(await tool.run(args, { ...context, asOf })), asOf };
    },
  };
}
