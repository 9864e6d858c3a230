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

/** Large mutual funds, with an ETF on the same index. */
const TWINS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    VOO: 'VFIAX VFINX FXAIX SWPPX',
    VTI: 'VTSAX VTSMX',
    VXUS: 'VTIAX',
    BND: 'VBTLX',
    VT: 'VTWAX',
  }).flatMap(([etf, funds]) => funds.split(' ').map((fund) => [fund, etf] as const)),
);

/** For a symbol that no provider knows. Nasdaq gives mutual funds five letters that end in X. */
export function mutualFundRefusal({ text, symbol }: SymbolQuery): UserError | undefined {
  const twin = TWINS.get(symbol);
  const rule = 'mutual funds are not graded';
  if (twin)
    return new UserError(
      `${symbol} is a mutual fund, and ${rule}. The ETF ${twin} tracks the same index.`,
      'not_graded',
    );
  // With two vowels, a word in lower case is likelier to be a name, such as xerox.
  if (!/^[A-Z]{4}X$/.test(symbol) || /[aeiou].*[aeiou]/.test(text)) return undefined;
  return new UserError(
    `No asset found for "${text}". It looks like the symbol of a mutual fund, and ${rule}.`,
    'not_found',
  );
}
