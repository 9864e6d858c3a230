import { TYPE_NAMES } from '../scoring/registry.ts';

/** The suffix of each exchange's symbols, with the codes and names that brokers give it. US listings have none. */
const EXCHANGES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '': 'us usa nyse xnys nasdaq xnas xngs nasdaqgs nms ndq nsy arca arcx nysearca amex xase nyseamerican bats cboe otc otcmkts pink',
    '.L': 'uk ln lse lon xlon lseetf london londonstockexchange aim',
    '.DE': 'gy xetra xetr etr ger ibis ibis2 xet fra xfra frankfurt tradegate gettex stuttgart',
    '.PA': 'fr fp epa xpar sbf paris euronextparis',
    '.AS': 'nl ams xams aeb eam amsterdam euronextamsterdam',
    '.BR': 'ebr xbru brussels euronextbrussels',
    '.MI': 'it bit mil xmil mta bvme milan milano borsaitaliana',
    '.MC': 'es bme xmad madrid',
    '.SW': 'ch swx six vtx xswx xvtx ebs sixswissexchange',
    '.ST': 'sto xsto sfb stockholm nasdaqstockholm',
    '.CO': 'cph xcse copenhagen nasdaqcopenhagen',
    '.OL': 'osl xosl oslo',
    '.HE': 'hel xhel helsinki nasdaqhelsinki',
    '.WA': 'pl gpw wse xwar warsaw',
    '.TO': 'tsx xtse toronto torontostockexchange',
    '.V': 'tsxv xtsx tsxventure',
    '.NE': 'neo neoe cboecanada',
    '.AX': 'au asx xasx',
    '.NZ': 'nzx xnze',
    '.HK': 'hk hkex sehk xhkg hkg hongkong',
    '.SS': 'sh sha sse xshg shanghai',
    '.SZ': 'sz she szse xshe shenzhen',
    '.KS': 'ks krx xkrx kospi',
    '.KQ': 'kq xkos kosdaq',
    '.TW': 'tw tt tpe twse xtai',
    '.KL': 'klse xkls',
    '.T': 'jp jt tyo xtks tokyo',
    '.SI': 'sgx xses',
    '.NS': 'nse xnse',
    '.BO': 'bse bom xbom',
    '.SA': 'b3 bvmf bovespa',
    '.JO': 'jse xjse',
  }).flatMap(([suffix, names]) => names.split(' ').map((name) => [name, suffix] as const)),
);

/** `exchange` is a code or a name, in any case. */
export const suffixOf = (exchange: string): string | undefined =>
  EXCHANGES.get(
    exchange
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, ''),
  );

/** Takes apart `KO.US`, `VOD LN Equity`, `KO:xnys` and `TSX:RY`. */
export function withoutExchange(code: string): { ticker: string; suffix?: string } {
  const [, before = '', after = ''] = /^(\w[\w.-]{0,9})(?:[.:_]| )([a-z]{2,6})(?: Equity|_EQ)?$/i.exec(code) ?? [];
  const trailing = suffixOf(after);
  const [, exchange = '', rest = ''] = /^([a-z]{3,12}): ?(\S+)$/i.exec(code) ?? [];
  const leading = suffixOf(exchange);
  if (leading !== undefined) return { ticker: rest, suffix: leading };
  const isTyped = TYPE_NAMES.some((name) => code.toLowerCase().startsWith(`${name}:`));
  return trailing === undefined || isTyped ? { ticker: code } : { ticker: before, suffix: trailing };
}

/** How many digits a numeric code has at Yahoo, at least. Brokers add zeros in front, and spreadsheets drop them. */
const DIGITS: Readonly<Record<string, number>> = {
  HK: 4,
  TW: 4,
  TWO: 4,
  KL: 4,
  T: 4,
  SS: 6,
  SZ: 6,
  KS: 6,
  KQ: 6,
  BO: 6,
};

function numericCode(digits: string, exchange: string): string {
  // In Taiwan the zeros in front are part of the code: 006208 is a fund, and 6208 is a company.
  const code = exchange.startsWith('TW') ? digits : digits.replace(/^0+/, '');
  return `${code.padStart(DIGITS[exchange] ?? 0, '0')}.${exchange}`;
}

/** Each rewrites one habit of brokers or news services, in a symbol that is in capitals. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  // Asian brokers put the market first: `HK.00700`, `SH600519`.
  [/^(HK|SH|SZ)[.:]?(\d{4,6})$/, '$2.$1'],
  // Korean brokers put an A before the code.
  [/^A(\d{6}\.K[SQ])$/, '$1'],
  // Reuters marks a listing on Nasdaq with O or OQ, and one on the NYSE with N.
  [/^([A-Z]{1,5})\.(O|OQ|N)$/, '$1'],
];

/** A listing's symbol as we write it, from the way that a broker does: `00700.HK`, `700 HK`, `BT.A.L`, `KO.US`. */
export function listingSymbol(symbol: string): string {
  const { ticker, suffix = '' } = withoutExchange(
    HABITS.reduce((text, [form, ours]) => text.replace(form, ours), symbol),
  );
  return (ticker + suffix)
    .replace(/^(\d{1,8})\.([A-Z]+)$/, (all, digits: string, exchange: string) =>
      Object.hasOwn(DIGITS, exchange) ? numericCode(digits, exchange) : all,
    )
    .replace(/^([A-Z]+)[./]\.L$/, '$1.L')
    .replace(/^([A-Z\d]+)[./_ ]([A-Z]|UN)(\.[A-Z]{1,2})$/, '$1-$2$3');
}
