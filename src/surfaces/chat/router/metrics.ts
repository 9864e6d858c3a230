import { anyOf } from './words.ts';

/** How people name each metric. A longer phrase stands before one that it contains. */
const METRIC_WORDS: readonly (readonly [metric: string, words: string])[] = [
  ['price_earnings', 'pe(?: ratios?)?|price to earnings|earnings multiple'],
  ['fcf_growth', '(?:fcf|(?:free )?cash flow) growth'],
  ['revenue_growth', '(?:revenue |sales )?growth(?: rate)?|grow(?:ing|s)?(?: revenue| sales)?'],
  [
    'dividend_yield',
    '(?:dividends? )?yield(?:s|ing)?|dividends?|pay(?:s|ing)?(?= more| the most| out| over| at least| above| \\d|$)|payout',
  ],
  ['expense_ratio', 'expense ratios?|expenses|fees?|ter|charges?|cost to (?:own|hold)'],
  ['operating_margin', 'operating margins?'],
  ['profit_margin', '(?:net |profit )?margins?|profitable|profitability'],
  ['roe', 'roe|return on equity'],
  ['debt_to_equity', 'debt(?: to equity)?|leverage'],
  ['market_cap', 'market caps?|cap|size|aum|bigger|larger|how (?:big|large)'],
  ['revenue', 'revenues?|sales'],
  ['volatility', 'volatility|volatile'],
  ['max_drawdown', 'drawdowns?'],
  ['beta', 'beta'],
  ['rsi_14', 'rsi|overbought|oversold'],
  ['top10_weight', 'concentrated|concentration|top heavy'],
  ['tracking_error', 'tracking error'],
];

/** Words that ask about several metrics at once. Each asset shows those that its type has. */
const THEMES: readonly (readonly [RegExp, readonly string[]])[] = [
  [
    anyOf(
      'momentum',
      'trend(ing)?',
      'uptrend',
      'downtrend',
      'technicals?',
      'moving average',
      '200 day',
      '200-day',
      '200dma',
    ),
    ['return_12m', 'price_vs_200d', 'ma50_vs_200d', 'rsi_14'],
  ],
  [anyOf('risk(y|ier|iest)?', 'safe(r|st)?'), ['volatility', 'max_drawdown', 'beta']],
  [
    anyOf('cheap(er|est)?', 'expensive', '(over|under)(valued|priced)', 'valuation'),
    ['price_earnings', 'expense_ratio'],
  ],
  [anyOf('(does|do) @ costs?', 'costs? (more|less)'), ['expense_ratio']],
  [anyOf('(index|what) does @ (track|follow)'), ['index']],
  [anyOf('what (sector|industry) is', '@ (actually |even |really )?(do|make|sell)$'), ['sector', 'industry']],
  [anyOf('ucits'), ['ucits']],
  [anyOf('leveraged'), ['structure']],
  [anyOf('buybacks?', 'dilut(ing|ion)'), ['dilution']],
];

export const METRIC_PHRASE: string = METRIC_WORDS.map(([, words]) => words).join('|');

const PATTERNS = METRIC_WORDS.map(([metric, words]) => [metric, anyOf(words)] as const);

/** The metrics that the text names outright. */
export function metricsNamed(text: string): string[] {
  let rest = text;
  return PATTERNS.flatMap(([metric, pattern]) => {
    if (!pattern.test(rest)) return [];
    rest = rest.replace(pattern, '_');
    return [metric];
  });
}

/** The metrics whose values would answer a question about named assets. */
export function metricsAsked(text: string): string[] {
  const outright = metricsNamed(text).flatMap((metric) => (metric === 'market_cap' ? [metric, 'aum'] : metric));
  return [...new Set([...outright, ...THEMES.flatMap(([words, metrics]) => (words.test(text) ? metrics : []))])];
}
