import type { FundHolding } from './composition.ts';

/** Words that many unrelated names share. */
const COMMON: ReadonlySet<string> = new Set(
  `the and of inc incorporated corp corporation co company companies ltd limited plc ag sa se nv spa kgaa group holding
  holdings class shares trust fund etf reit bank financial energy international technologies technology systems
  resources services industries`.split(/\s+/),
);
const AMERICAN_FORM = /\b(inc|incorporated|corp|corporation)\b/;
const EUROPEAN_FORM = /\b(kgaa|ab|ag|asa|oyj|sa|se|spa)\b/;

const plain = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}.'’]/gu, '');

const wordsOf = (name: string): string[] =>
  (plain(name).match(/[\p{L}\d]+/gu) ?? []).filter((word) => !COMMON.has(word));

/** Issuers write `BRK.B` as `BRKB` or `BRK B`. */
export const bareSymbol = (symbol: string): string => symbol.toUpperCase().replace(/[./ -](?=[A-Z]$)/, '');

/**
 * Whether two names under one ticker can be one company. Tickers alone do not tell, since a fund lists its foreign
 * holdings by their home tickers: ROG is both Roche and Rogers, and MRK is two companies called Merck.
 */
export function namesAgree(symbol: string, first: string, second: string): boolean {
  const [a, b] = [plain(first), plain(second)];
  const differInForm = (one: string, other: string): boolean => AMERICAN_FORM.test(one) && EUROPEAN_FORM.test(other);
  if (a === b || first === symbol || second === symbol) return true;
  if (differInForm(a, b) || differInForm(b, a)) return false;
  const [left, right] = [wordsOf(first), wordsOf(second)];
  const opening = (words: string[]): string => words.join('').slice(0, 5);
  return opening(left) === opening(right) || left.some((word) => word.length > 1 && right.includes(word));
}

/** Equal for holdings that may be the same. `namesAgree` then decides. */
export const holdingKey = ({ symbol, name }: FundHolding): string => (symbol ? bareSymbol(symbol) : plain(name));
