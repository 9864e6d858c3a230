import { z } from 'zod';
import { flag, known, number, rounded, text, texts } from '../../core/schemas.ts';
import { groupBy } from '../../lib/collections.ts';
import type { Market } from '../../market/market.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { sum } from '../../scoring/statistics.ts';
import { accountOf } from './accounts.ts';
import { type PartSum, type PastYear, pastYear, totalGain, yearlyIncome } from './earnings.ts';
import { type Mix, mixJson, mixOf, mixSchema } from './mix.ts';
import { NOTICE_KINDS, type Notice, noticesOf } from './notices.ts';
import { type Valuation, valuesByAccount } from './valuation.ts';

interface AccountValue {
  name: string;
  /** With its cash. */
  value: number;
  holdings: number;
}

/** What a portfolio comes to as a whole. */
export interface Picture {
  /** Largest first. */
  accounts: AccountValue[];
  mix: Mix;
  gain?: PartSum;
  income?: PartSum;
  year?: PastYear;
  notices: Notice[];
}

function accountsOf({ lines, cash }: Valuation): AccountValue[] {
  const parts = [
    ...lines.flatMap((line) => valuesByAccount(line).map((part) => ({ ...part, line }))),
    ...cash.map(({ account, value }) => ({ account, value, line: undefined })),
  ];
  return [...groupBy(parts, accountOf)]
    .map(([name, own]) => ({
      name,
      value: sum(own.map(({ value = 0 }) => value)),
      holdings: new Set(own.flatMap(({ line }) => line ?? [])).size,
    }))
    .sort((a, b) => b.value - a.value);
}

export async function pictureOf(market: Market, valuation: Valuation, { asOf }: ReadOptions): Promise<Picture> {
  const [year, notices] = await Promise.all([
    pastYear(market, valuation, { asOf }),
    noticesOf(market, valuation, { asOf }),
  ]);
  const [gain, income] = [totalGain(valuation), yearlyIncome(valuation)];
  return { accounts: accountsOf(valuation), mix: mixOf(valuation), gain, income, year, notices };
}

const covered = number.describe("The share of the holdings' value that it covers");
const partSumSchema = z.object({ amount: number, rate: number, covered_share: covered }).nullable();

export const pictureSchema = z.object({
  cash: number.describe('Cash, deposits and money-market funds, which are no part of total_value'),
  total_with_cash: number.describe('With the bonds among the balances too'),
  accounts: z.array(z.object({ name: text, value: number, holdings: z.int() })),
  allocation: mixSchema,
  unclassified_value: number.describe('In no class of the allocation, such as a target-date fund'),
  total_gain: partSumSchema,
  yearly_income: partSumSchema,
  past_year: z.object({ holdings: known, sp500: known, sp500_with_dividends: flag, covered_share: covered }).nullable(),
  notices: z.array(z.object({ kind: z.enum(NOTICE_KINDS), symbols: texts, text })),
});

const toFigure = (value: number, digits?: number): number => rounded(value, digits) ?? 0;

const partSumJson = (part: PartSum | undefined): z.output<typeof partSumSchema> =>
  part ? { amount: toFigure(part.amount, 2), rate: toFigure(part.rate), covered_share: toFigure(part.coverage) } : null;

export function pictureJson(
  { accounts, mix, gain, income, year, notices }: Picture,
  { whole, cash }: Valuation,
): z.output<typeof pictureSchema> {
  return {
    cash: toFigure(sum(cash.map(({ kind, value = 0 }) => (kind ? 0 : value))), 2),
    total_with_cash: toFigure(whole, 2),
    accounts: accounts.map((account) => ({ ...account, value: toFigure(account.value, 2) })),
    allocation: mixJson(mix),
    unclassified_value: toFigure(sum(mix.unplaced.map(({ value = 0 }) => value)), 2),
    total_gain: partSumJson(gain),
    yearly_income: partSumJson(income),
    past_year: year
      ? {
          holdings: rounded(year.rate),
          sp500: rounded(year.index),
          sp500_with_dividends: year.indexHasDividends,
          covered_share: toFigure(year.coverage),
        }
      : null,
    notices,
  };
}
