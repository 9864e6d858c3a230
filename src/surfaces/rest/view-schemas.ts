import { z } from 'zod';
import type { CompareJson, ScoreResultJson } from '../../json/assets.ts';
import { PERIODS } from '../../market/returns.ts';
import { GRADES } from '../../scoring/grades.ts';
import { scoreFields } from './schemas.ts';

const [text, number, flag] = [z.string(), z.number(), z.boolean()];
const date = z.iso.date();
const known = number.nullable();
const grade = z.enum(GRADES);
const period = z.enum(PERIODS);
const returns = z.record(period, known).describe('Total returns as fractions, not yearly rates');

const performance = z
  .object({
    returns,
    to: date.nullable(),
    benchmark: z.object({ name: text, with_dividends: flag, to: date, returns }).nullable(),
    range_52w: z.object({ low: number, low_date: date, high: number, high_date: date }).nullable(),
    period,
    closes: z.array(z.object({ date, close: number })).describe('The adjusted closes of the period'),
  })
  .meta({ id: 'Performance' });

const financialPeriod = z
  .object({
    period_end: date,
    period: z.enum(['fiscal_year', 'trailing_year']),
    currency: text,
    revenue: known,
    operating_income: known,
    net_income: known,
    free_cash_flow: known,
    capex: known,
    debt: known,
  })
  .meta({ id: 'FinancialPeriod' });

const company = z.object({
  description: text.nullable(),
  next_earnings_date: date.nullable(),
  earnings_date_estimated: flag.nullable(),
});

const peers = z
  .object({
    group: text.nullable(),
    count: z.int(),
    sample: flag.describe('A few large members of the group, and not all of it'),
    percentile: known.describe('The share of peers with a lower score, from 0 to 100'),
    rank: z.int().nullable(),
    metrics: z.record(text, z.object({ value: known, median: known, known: z.int(), higher: z.int().nullable() })),
    best: z.array(z.object({ symbol: text, name: text, grade, final_score: number, provisional: flag })),
  })
  .meta({ id: 'Peers' });

const holding = z.object({ symbol: text.nullable(), name: text, weight: number });

const holdings = z
  .object({
    date: date.nullable(),
    known_count: z.int(),
    known_weight: number,
    complete: flag,
    top: z.array(holding.extend({ grade: grade.nullable(), final_score: known, provisional: flag.nullable() })),
    sectors: z.array(z.object({ sector: text, weight: number })),
  })
  .meta({ id: 'FundHoldings' });

const overlap = z
  .object({
    symbols: z.array(text),
    weight: number.describe('The sum, over what both funds hold, of the smaller weight'),
    lower_bound: flag,
    dates: z.array(date.nullable()),
    shared_count: z.int(),
    shared: z.array(holding),
  })
  .meta({ id: 'Overlap' });

const notes = z.array(text).optional().describe('What the sources lack, and how much was covered');

export const scoreWithViewSchema: z.ZodType<ScoreResultJson> = scoreFields
  .extend({
    performance: performance.optional(),
    financials: z.array(financialPeriod).optional(),
    company: company.optional(),
    peers: peers.optional(),
    holdings: holdings.optional(),
    view_notes: notes,
  })
  .meta({ id: 'ScoreWithView' });

export const compareSchema: z.ZodType<CompareJson> = z
  .object({
    scores: z.array(scoreWithViewSchema),
    failures: z.array(z.object({ input: text, message: text })),
    overlap: z.array(overlap).optional(),
    view_notes: notes,
  })
  .meta({ id: 'Comparison' });
