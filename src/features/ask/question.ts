import { z } from 'zod';
import { text, texts } from '../../core/schemas.ts';
import { ORDERS } from '../../fields/query.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';

/** What Aplus does not know or do, with the sentence that says so. */
export const CANNOT = {
  news: 'Aplus cannot say why a price moved.',
  advice: 'Aplus gives no advice on what to buy or sell.',
  forecast: 'Aplus makes no forecasts.',
  analysts: "Aplus has no analysts' targets or estimates, so it cannot say whether a company beat them.",
  options: 'Aplus cannot answer that: it has no data on options.',
  no_data: 'Aplus has no data on that.',
  outside: 'Aplus cannot answer that: it grades stocks, funds and coins, and shows their figures.',
} as const;

export type Cannot = keyof typeof CANNOT;

/** The rules and the model both put a member's words into this form. It is flat, for strict function calling. */
export const questionSchema = z.object({
  kind: z.enum(['grade', 'value', 'rank', 'change', 'list', 'show', 'define', 'alert', 'watch', 'unwatch', 'cannot']),
  subjects: texts.describe('Tickers or names').optional(),
  expressions: texts.describe('Fields or arithmetic: pe, capex/revenue, 1000*(1+return_5y)').optional(),
  period: text.describe('1d|1w|1m|3m|ytd|1y|5y, 2019, 2019-2024 or a date').optional(),
  where: text.describe('Such as "pe<20 sector!=tech" or "price<200"').optional(),
  order: z.enum(ORDERS).optional(),
  type: z.enum(TYPE_NAMES).optional(),
  limit: z.int().optional(),
  exclude: texts.optional(),
  topic: text.describe('A term to define, or to show: why, holdings, peers, history, chart, market').optional(),
  cannot: z.enum(Object.keys(CANNOT) as [Cannot, ...Cannot[]]).optional(),
});

export type Question = z.output<typeof questionSchema>;
