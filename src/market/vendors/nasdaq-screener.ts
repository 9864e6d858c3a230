import { z } from 'zod';
import { kindByFifthLetter, securityKind } from '../securities.ts';
import type { ListedStock } from './vendor.ts';

const cell = z.string().trim().catch('');

export const SCREENER = z.object({
  data: z.object({
    rows: z.array(
      z.object({
        symbol: cell,
        name: cell,
        lastsale: cell,
        pctchange: cell,
        marketCap: cell,
        sector: cell,
        industry: cell,
      }),
    ),
  }),
});

/** Nasdaq's names for the sectors that GICS calls otherwise. */
const SECTORS: Readonly<Record<string, string>> = {
  Technology: 'Information Technology',
  Finance: 'Financials',
  Telecommunications: 'Communication Services',
  'Basic Materials': 'Materials',
  Miscellaneous: '',
};

/** The kind of share, which ends most names. */
const SHARE_WORDS =
  / (Class [A-C] )?(Common (Stock|Shares|Units)|Ordinary Shares?|American Deposit[ao]ry Shares?)\b.*$/i;

function numberIn(text: string): number | undefined {
  const value = Number.parseFloat(text.replace(/[$,]/g, ''));
  return Number.isFinite(value) ? value : undefined;
}

/** The common shares among the rows. `^` marks a preferred share, and `/` a class or a warrant. */
export function stocksOf(rows: z.infer<typeof SCREENER>['data']['rows']): ListedStock[] {
  const issuerOf = (name: string): string => name.toLowerCase().split(' ', 1).join();
  const issuers = new Map(rows.map(({ symbol, name }) => [symbol, issuerOf(name)]));
  /** A fifth letter tells only where the name does not say that these are shares, and the company has a shorter symbol. */
  const isSideIssue = (symbol: string, name: string): boolean =>
    kindByFifthLetter(symbol) !== undefined &&
    !SHARE_WORDS.test(name) &&
    [symbol.slice(0, 4), symbol.slice(0, 3)].some((root) => issuers.get(root) === issuerOf(name));
  return rows.flatMap(({ name, sector, industry, ...row }) => {
    const symbol = row.symbol.replace('/', '.');
    if (!/^[A-Z]+(\.[A-C])?$/.test(symbol) || securityKind(symbol, [name]) || isSideIssue(symbol, name)) return [];
    const percent = numberIn(row.pctchange);
    return {
      symbol,
      name: name.replace(SHARE_WORDS, '') || symbol,
      price: numberIn(row.lastsale) || undefined,
      change: percent === undefined ? undefined : percent / 100,
      marketCap: numberIn(row.marketCap) || undefined,
      sector: (SECTORS[sector] ?? sector) || undefined,
      industry: industry || undefined,
    };
  });
}
