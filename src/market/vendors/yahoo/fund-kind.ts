export interface FundKind {
  holds?: string;
  focus?: string;
  structure?: string;
  ucits?: boolean;
}

type Rules = readonly (readonly [answer: string, pattern: RegExp])[];

const firstMatch = (rules: Rules, words: string): string | undefined =>
  rules.find(([, pattern]) => pattern.test(words))?.[0];

// "Short" and "ultra" mostly describe a bond's term. They mean inverse or leveraged only at certain issuers.
const STRUCTURES: Rules = [
  [
    'inverse',
    /\binverse\b|\bbear\b|(^|\s)-\d(\.\d+)?x\b|\dx short|daily short|short daily|proshares (ultra(pro)? ?)?short\b(?![- ]term)/,
  ],
  ['leveraged', /\bleveraged?\b(?! loan)|\b(1\.\d+|[2-9](\.\d+)?)x\b|proshares ultra|weeklypay|daily .*\bbull\b/],
  ['note', /\betns?\b|exchange.traded notes?/],
  ['single_stock', /single.stock|adrhedged|yieldmax (?!ultra)\w{1,5} option/],
  [
    'options',
    /covered call|buy-?write|put-?write|\boptions?\b|(premium|target) income|\bfloor\b|buffer|defined outcome|derivative income|yieldmax/,
  ],
];

const HOLDINGS: Rules = [
  [
    'other',
    /digital asset|currency$|allocation|target.date|multi-?(asset|strategy)|managed futures|systematic trend|market neutral|long.short|\bvix\b|preferred|convertible/,
  ],
  ['real_estate', /real estate|\breits?\b|\bproperty\b/],
  ['equity', /\bminers\b|\bmining\b|\bequit(y|ies)\b|\bproducers\b|natural resources/],
  [
    'bonds',
    /\bbonds?\b|treasur|\bgovernment\b|\bmuni|\bgilts?\b|\btips\b|fixed income|bank loan|t-bill|money market|securitized|target maturity/,
  ],
  ['other', /bitcoin|\bether(eum)?\b/],
  ['commodities', /commodit|\b(gold|silver|platinum|palladium)\b|crude oil|physical .*metals/],
  [
    'equity',
    /\bstocks?\b|\b(large|mid|small)[- /](cap|blend|growth|value|mid)|s&p 500|nasdaq.100|\bmsci\b|russell|stoxx|all-world|ftse (100|250|developed|emerging)|emerging mkts|\bregion\b|diversified pacific/,
  ],
];

const SECTORS =
  /\bsector\b|technology|semiconductor|health|biotech|financials?\b|\bbanks\b|energy|utilities|industrials|materials|consumer|communication|infrastructure|natural resources|precious metals|\bminers\b|\bmining\b/;
/** One country, or one theme. */
const NARROW =
  /\bregion\b|focused|\b(china|india|japan|brazil|korea|taiwan|germany|switzerland|mexico|canada)\b|latin america|robotics|cyber|artificial intelligence|\bwater\b|defen[cs]e\b/;
const BROAD =
  /\b(large|mid|small)[- /](cap|blend|growth|value|mid)|diversified|europe stock|s&p 500|nasdaq.100|russell|all-world|acwi|msci (world|usa|europe|emerging|em\b)|ftse (developed|emerging)|europe 600|total (stock|world|market)/;

function focusOf(holds: string | undefined, words: string): string | undefined {
  if (holds === 'bonds') return 'broad';
  if (holds === 'commodities' || holds === 'real_estate') return 'specialized';
  if (holds !== 'equity') return undefined;
  if (SECTORS.test(words) || NARROW.test(words.replace(/\bex[- ]\w+/g, ''))) return 'specialized';
  return BROAD.test(words) ? 'broad' : undefined;
}

const holdingsIn = (words: string): string | undefined =>
  firstMatch(HOLDINGS, words) ?? (SECTORS.test(words) ? 'equity' : undefined);

/** What a fund's name and Morningstar category tell. The category is believed first; many funds outside the US have none. */
export function fundKind(fundName: string, fundCategory: string | undefined, region: string): FundKind {
  const name = fundName.toLowerCase();
  const category = fundCategory?.toLowerCase() ?? '';
  const holds = holdingsIn(category) ?? holdingsIn(name);
  const isKnown = holds !== undefined && !/^trading|long.short/.test(`${category} ${name}`);
  const unlisted = region === 'US' ? false : undefined;
  return {
    holds,
    focus: focusOf(holds, category) ?? focusOf(holds, name),
    structure: firstMatch(STRUCTURES, `${name} | ${category}`) ?? (isKnown ? 'plain' : undefined),
    // A European fund's name may come cut short, so the word's absence proves nothing there.
    ucits: /\bucits\b/.test(name) ? true : unlisted,
  };
}
