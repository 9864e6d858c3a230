/** Something that has a price and no grade: an index, a yield, a commodity or a currency. */
export interface MarketIndicator {
  /** As it reads at the start of a line. */
  name: string;
  kind: 'index' | 'yield' | 'commodity' | 'currency' | 'coin';
  /** What its quote goes by. One that has none is only known by name. */
  symbol?: string;
  /** Its name among a data folder's macro series, and among the publishers' series. */
  series?: string;
  /** Matches the name or ticker in lower case, without spaces and signs. */
  typed?: RegExp;
  /** Funds that track it. */
  funds?: readonly string[];
}

/** An indicator that can be quoted. */
export type QuotedIndicator = MarketIndicator & { symbol: string };

type Entry = readonly [name: string, symbol: string, series: string, typed: RegExp, funds?: string];

const ofKind = (kind: MarketIndicator['kind'], entries: readonly Entry[]): MarketIndicator[] =>
  entries.map(([name, symbol, series, typed, funds]) => ({
    name,
    kind,
    symbol: symbol || undefined,
    series: series || undefined,
    typed,
    funds: funds?.split(' '),
  }));

const treasury = (years: string, tickers: string): RegExp =>
  new RegExp(`^((us)?(treasury)?(${years})(y|yr|year)(us)?(treasury|bond|note)?(yields?|rate)?|${tickers})$`);

const INDICATORS: readonly MarketIndicator[] = [
  ...ofKind('index', [
    ['S&P 500', '^GSPC', 'sp500', /^(s(and|n)?p500|s(and|n)p|spx|gspc|us500)$/, 'VOO IVV SPY CSPX.L'],
    ['Nasdaq-100', '^NDX', 'nasdaq_100', /^(nasdaq100|ndx|nas100|us100)$/, 'QQQ QQQM CNDX.L'],
    ['Nasdaq Composite', '^IXIC', 'nasdaq', /^(nasdaq(composite)?|ixic)$/, 'ONEQ'],
    ['Dow Jones', '^DJI', 'dow', /^(dowjones(industrial(average)?)?|dow(30)?|djia?|us30)$/, 'DIA'],
    ['Russell 2000', '^RUT', 'russell_2000', /^(russell?(2000|2k)?|rut)$/, 'IWM VTWO'],
    ['MSCI World', '', '', /^msciworld$/, 'URTH IWDA.AS'],
    ['MSCI Emerging Markets', '', '', /^msci(em|emergingmarkets)$/, 'EEM XMME.DE'],
    ['FTSE All-World', '', '', /^(ftse)?allworld$/, 'VWCE.DE VWRL.AS'],
    ['FTSE 100', '^FTSE', 'ftse_100', /^(ftse(100)?|footsie)$/, 'ISF.L VUKE.L'],
    ['DAX', '^GDAXI', 'dax', /^(dax(30|40)?|gdaxi)$/, 'EXS1.DE DBXD.DE'],
    ['Euro Stoxx 50', '^STOXX50E', 'euro_stoxx_50', /^((euro)?stoxx50e?|eurostoxx)$/, 'FEZ SXRT.DE'],
    ['Stoxx Europe 600', '^STOXX', 'stoxx_600', /^stoxx(europe)?600$/, 'MEUD.PA EXSA.DE'],
    ['Nikkei 225', '^N225', 'nikkei_225', /^(nikkei(225)?|n225)$/],
    ['VIX', '^VIX', 'vix', /^vix$/],
  ]),
  ...ofKind('yield', [
    ['10-year yield', '^TNX', 'yield_10y', treasury('10|ten', 'tnx|yield10y|treasuryyields?')],
    ['30-year yield', '^TYX', 'yield_30y', treasury('30|thirty', 'tyx|yield30y')],
  ]),
  ...ofKind('currency', [['Dollar index', 'DX-Y.NYB', 'dollar_index', /^((us)?dollar|dxy|usdx|dxynyb)$/]]),
  ...ofKind('commodity', [
    ['Gold', 'GC=F', 'gold', /^(gold|xau(usd)?)$/, 'GLD IAU'],
    ['Silver', 'SI=F', 'silver', /^(silver|xag(usd)?)$/, 'SLV'],
    ['Oil (WTI)', 'CL=F', 'oil', /^(oil|(wti)?crude(oil)?|(oil)?wti|usoil)$/, 'USO'],
    ['Oil (Brent)', 'BZ=F', 'brent', /^brent(crude)?(oil)?$/, 'BNO'],
    ['Natural gas', 'NG=F', 'natural_gas', /^nat(ural)?gas$/, 'UNG'],
    ['Copper', 'HG=F', 'copper', /^copper$/, 'CPER'],
  ]),
  // No word leads here, since bitcoin has a grade.
  { name: 'Bitcoin', kind: 'coin', symbol: 'BTC-USD' },
];

const CURRENCY = '(USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|NZD|SEK|NOK|DKK|PLN|HKD|SGD|INR|KRW|MXN|BRL|ZAR)';
/** Any two codes make a pair before `=X`. Without it they must be currencies, since BTCUSD is a coin. */
const PAIR = new RegExp(`^(?:${CURRENCY}[/ ]?${CURRENCY}|([A-Z]{3})?([A-Z]{3})=X)$`);

/** The currencies of a pair such as EURUSD, EUR/USD or JPY=X: what is priced, and what it is priced in. */
export function currencyPair(text: string): [base: string, quoted: string] | undefined {
  const [, first, second, base = first ?? 'USD', quoted = second] = PAIR.exec(text.toUpperCase()) ?? [];
  return quoted ? [base, quoted] : undefined;
}

/** The indicator that a quote's symbol stands for. Any index, future or pair of currencies has one. */
export function indicatorWithSymbol(symbol: string): QuotedIndicator | undefined {
  const known = INDICATORS.find((each) => each.symbol === symbol);
  if (known) return { ...known, symbol };
  const pair = currencyPair(symbol);
  if (pair) return { name: pair.join('/'), kind: 'currency', symbol: `${pair.join('')}=X` };
  if (/^\^[A-Z0-9.-]{1,20}$/.test(symbol)) return { name: symbol, kind: 'index', symbol };
  return /^[A-Z0-9]{1,6}=F$/.test(symbol) ? { name: symbol, kind: 'commodity', symbol } : undefined;
}

/** The indicator that these words name, in any case. A ticker may be spelt the same, as GOLD is. */
export function indicatorNamed(text: string): MarketIndicator | undefined {
  const key = text
    .toLowerCase()
    .replaceAll('&', 'and')
    .replace(/^the |( (index|price|futures))+$|[^\p{L}\p{N}]/gu, '');
  const found = INDICATORS.find(({ typed }) => typed?.test(key)) ?? indicatorWithSymbol(text.toUpperCase());
  return found?.kind === 'coin' ? undefined : found;
}

/** Says how to reach the indicator that a ticker spells, as GOLD and DOW do. */
export function namesakeNote(ticker: string): string | undefined {
  const indicator = /^[A-Z]{1,5}$/.test(ticker) ? indicatorNamed(ticker) : undefined;
  return indicator?.symbol && `${ticker} is a ticker. For ${indicator.name}, type /price ${ticker.toLowerCase()}`;
}
