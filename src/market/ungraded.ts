import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import { traitsOf } from '../scoring/registry.ts';
import type { SymbolQuery } from './symbols.ts';

interface Index {
  name: string;
  /** Matches the name or ticker in lower case, without spaces and signs. */
  typed: RegExp;
  funds: readonly string[];
}

const INDICES: readonly Index[] = [
  { name: 'The S&P 500', typed: /^(s(and|n)?p500|s(and|n)p|spx|gspc|us500)$/, funds: ['VOO', 'IVV', 'SPY', 'CSPX.L'] },
  { name: 'The Nasdaq-100', typed: /^(nasdaq100|ndx|nas100|us100)$/, funds: ['QQQ', 'QQQM', 'CNDX.L'] },
  { name: 'The Nasdaq Composite', typed: /^(nasdaq(composite)?|ixic)$/, funds: ['ONEQ'] },
  { name: 'The Dow Jones', typed: /^(dowjones(industrial(average)?)?|dow(30)?|djia?|us30)$/, funds: ['DIA'] },
  { name: 'The Russell 2000', typed: /^(russell?(2000|2k)?|rut)$/, funds: ['IWM', 'VTWO'] },
  { name: 'The MSCI World', typed: /^msciworld$/, funds: ['URTH', 'IWDA.AS'] },
  { name: 'The MSCI Emerging Markets', typed: /^msci(em|emergingmarkets)$/, funds: ['EEM', 'XMME.DE'] },
  { name: 'The FTSE All-World', typed: /^(ftse)?allworld$/, funds: ['VWCE.DE', 'VWRL.AS'] },
  { name: 'The FTSE 100', typed: /^(ftse(100)?|footsie)$/, funds: ['ISF.L', 'VUKE.L'] },
  { name: 'The DAX', typed: /^(dax(30|40)?|gdaxi)$/, funds: ['EXS1.DE', 'DBXD.DE'] },
  { name: 'The Euro Stoxx 50', typed: /^((euro)?stoxx50e?|eurostoxx)$/, funds: ['FEZ', 'SXRT.DE'] },
  { name: 'The Stoxx Europe 600', typed: /^stoxx(europe)?600$/, funds: ['MEUD.PA', 'EXSA.DE'] },
  { name: 'The Nikkei 225', typed: /^(nikkei(225)?|n225)$/, funds: [] },
  { name: 'The VIX', typed: /^vix$/, funds: [] },
];

const NAMESAKES: ReadonlyMap<string, string> = new Map([
  ['nasdaq', ' QQQ tracks the Nasdaq-100, and the company is NDAQ.'],
  ['dow', ' The company is DOW, in capitals.'],
]);

function indexNamed(text: string): Index | undefined {
  const key = text
    .toLowerCase()
    .replaceAll('&', 'and')
    .replace(/^the |( (index|etf|fund))+$|[^\p{L}\p{N}]/gu, '');
  return INDICES.find(({ typed }) => typed.test(key));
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
  const funds = index.funds.length > 0 ? ` Score a fund that tracks it: ${listed(index.funds, 'or')}.` : '';
  const namesakes = NAMESAKES.get(text.toLowerCase()) ?? '';
  return new UserError(`${index.name} is an index, and indices are not graded.${funds}${namesakes}`, 'not_graded');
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
