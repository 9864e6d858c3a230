import { anyOf } from './words.ts';

// The words by which a question shows its topic. `@` stands for an asset.

export const GRADE: string = '(grades?|graded|grading|scores?|scored|scoring|ratings?|rated|a\\+|status)';
const THE_MARKET = '(the )?(market|s&p|sp500|index)';

export const BACKTEST: RegExp = anyOf(
  'back ?test\\w*',
  'track record',
  `${GRADE} .*(beat|outperform\\w*|predict\\w*|any good|accurate|reliable|matter|mean anything|better returns|do better|make money|perform)`,
  `^(do|does|did) .*(${GRADE}|this|method|system|bot) .*works?`,
  `(trust|accurate|reliable|proof|evidence) .*(${GRADE}|you|bot)`,
);
export const HISTORY: RegExp = anyOf(
  `(lose|loses|lost|losing|gain|gained|regain\\w*|become|became|ever|always|last|used to) .*${GRADE}`,
  `when .*${GRADE}`,
  `how long .*${GRADE}`,
  `${GRADE} .*(history|over time|changed?|changes|drop\\w*|fall|fell|go (up|down)|improved?|before|ago|last (week|month|year))`,
  '(down|up)graded?',
  '(?<!(price|revenue|earnings|dividend|return) )history',
);
export const RETURNS: RegExp = anyOf(
  'returns?(?! on equity)',
  'returned',
  '(out|under)?perform\\w*',
  'gain(s|ed)?',
  '(up|down)(?! with| to)',
  'how (did|has|have) .*(do|done|doing|been)',
  '(done|did|doing) better',
  'chart',
  'price history',
  '52 weeks?',
  '(its|from|off|near) (the )?(highs?|lows?|peak)',
  'all time high',
  'ath',
  'lately',
  `(beat|beats|beaten|beating|vs|against|than|to) ${THE_MARKET}`,
);
export const STATEMENTS: RegExp = anyOf(
  'financials?',
  'revenues?',
  'sales',
  'earnings(?! multiple)',
  'earn',
  '(net )?income',
  'profits?(?! margin)',
  'cash ?flows?',
  'fcf',
  'capex',
  'debt',
  'balance sheet',
  '(make|makes|making|losing|lose) money',
  'what does @ (actually |even |really )?(do|make|sell)',
  'business',
  'reports?',
);
export const VALUATION: RegExp = anyOf(
  '(over|under)(valued|priced)',
  'valuation',
  'expensive',
  'cheap(er|est)?',
  'pricey',
  'bargain',
  'fair(ly)? (value|valued|priced)',
);
export const PEERS: RegExp = anyOf(
  'peers?',
  'competitors?',
  'competition',
  'rivals?',
  'alternatives?',
  'similar',
  'instead of',
  'better than @',
  'like @',
  '(its|the) (sector|industry)',
  'other \\w+',
  'ranks?',
);
export const HOLDINGS: RegExp = anyOf(
  'holdings?(?! @)',
  '@ (hold|holds|own|owns|contain|invest in)',
  '(is|are) (in|inside) @',
  'stocks? .*in @',
  'made (up )?of',
  'of @ is',
  'sectors?',
  'exposure',
  'positions',
);
export const WHY: RegExp = anyOf(
  'why',
  'how come',
  'explain',
  'wrong with',
  'weak(ness|nesses)?',
  'strengths?',
  'pros',
  'cons',
  'red flags?',
  'risks',
  'hold(s|ing)? (it|@) back',
  '(need|take|needs) .*a\\+',
  'more detail\\w*',
  'tell me more',
);
