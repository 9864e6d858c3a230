/** Capitals that analysts write and that are not meant as tickers. */
const ABBREVIATIONS: ReadonlySet<string> = new Set(
  `I AI API APY AUM CAGR CEO CFO CH CHF CPI DCF DEFI EBIT EBITDA ECB EM EPS ESG ETF ETN ETP EU EUR FCF FOMC FX FY GAAP GBP
   GDP H1 H2 IPO ISIN IT L1 L2 MACD NASDAQ NAV NFT NYSE OK PE PEG Q1 Q2 Q3 Q4 REIT ROA ROE ROI ROIC RSI SEC SMA TER TTM UCITS
   UK US USA USD UTC VIX YOY YTD FTSE MSCI`.split(/\s+/),
);

/** Terms whose letters and digits claim nothing about any asset. */
const TERMS =
  /\bS&P(?: ?500)?|\bNasdaq[ -]100\b|\b(?:P\/[EBS]|D\/E|N\/A|R&D|M&A|U\.[SK])\b|\bT-(?=bill|bond|note)|\b[Ll]ayer[ -][12]\b|\b24\/7\b|(?:\bout of |(?<=\d )of |\/ ?)100\b(?![.,]\d|%| ?[a-z]*illion)|\bA\+ (?:down )?to F\b|\bA\+(?= (?:assets|candidates|stocks|funds|ETFs|coins)\b)|^\d{1,2}[.)] /gm;

export const withoutTerms = (text: string): string => text.replace(TERMS, ' ; ');

// The hyphen in "B-rated" is no minus.
const GRADE = /(?<![\w.&/$]|[A-Z]-)[A-DF](?:\+|-(?!\w)|[ -](?:plus|minus)\b|(?![\w&]|\.\w))/g;
const STARTS_SENTENCE = /(?:^|[.!?:\n])[\s"'(•-]*$/;

/** The letter grades in a text, and the text without them. */
export function takeGrades(text: string): { grades: string[]; rest: string } {
  const grades = [...text.matchAll(GRADE)].flatMap(({ 0: written, index }) => {
    const before = text.slice(Math.max(0, index - 8), index);
    const article =
      written === 'A' && STARTS_SENTENCE.test(before) && /^ [^(\s]/.test(text.slice(index + 1, index + 3));
    if (article || /\bClass $/i.test(before)) return [];
    return [written.replace(/[ -]plus/, '+').replace(/[ -]minus/, '-')];
  });
  return { grades, rest: text.replace(GRADE, ' ') };
}

// Share classes and exchanges belong to the ticker: BRK.B, BRK-B, VWCE.DE.
const TICKER = /(?<![A-Za-z0-9])[A-Z][A-Z0-9]*(?:\.[A-Z]{1,3}\b|-[A-Z]\b)?(?![A-Za-z0-9])/g;

/** Every word in capitals that is not a common abbreviation, with share classes written one way. */
export function tickersIn(text: string): string[] {
  const cashtags = text.replace(/\$[a-z]+\b/g, (tag) => tag.toUpperCase());
  return (cashtags.match(TICKER) ?? [])
    .map((word) => word.replace('-', '.'))
    .filter((word) => !ABBREVIATIONS.has(word));
}
