import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import { traitsOf } from '../scoring/registry.ts';
import { indicatorNamed, type MarketIndicator } from './indicators.ts';
import type { SymbolQuery } from './symbols.ts';

const NAMESAKES: ReadonlyMap<string, string> = new Map([
  ['nasdaq', ' QQQ tracks the Nasdaq-100, and the company is NDAQ.'],
  ['dow', ' The company is DOW, in capitals.'],
]);

/** One of the indices that are known by name. "S&P 500 ETF" names it too. */
function indexNamed(text: string): MarketIndicator | undefined {
  const found = indicatorNamed(text.replace(/( (index|etf|fund))+$/i, ''));
  return found?.kind === 'index' && found.typed ? found : undefined;
}

export const isIndex = (text: string): boolean => indexNamed(text) !== undefined;

/** Whether the index is meant even if an asset has that name. DAX, DJIA and DOW in capitals are tickers. */
export const meansIndex = ({ text, type, isTicker }: SymbolQuery): boolean =>
  (!type || traitsOf(type).hasHoldings) &&
  isIndex(text) &&
  !/^(DAX|DJIA|DOW)$/.test(isTicker || type ? text.toUpperCase() : text);

export function indexRefusal(text: string): UserError | undefined {
  const index = indexNamed(text);
  if (!index) return undefined;
  const funds = index.funds ? ` Score a fund that tracks it: ${listed(index.funds, 'or')}.` : '';
  const namesakes = NAMESAKES.get(text.toLowerCase()) ?? '';
  return new UserError(`The ${index.name} is an index, and indices are not graded.${funds}${namesakes}`, 'not_graded');
}

/** Nasdaq gives mutual funds five letters that end in X. */
export const isFundSymbol = (symbol: string): boolean => /^[A-Z]{4}X$/.test(symbol);
