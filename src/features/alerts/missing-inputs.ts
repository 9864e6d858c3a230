import { unique } from '../../lib/collections.ts';
import { listed } from '../../lib/format.ts';
import type { Input, MissingInput, Reading } from '../../market/provider.ts';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import { PRICE_METRICS } from '../../scoring/assets/prices.ts';
import { type Bounds, boundsOf, possibleConditions, possibleTraits } from '../../scoring/bounds.ts';
import type { Indicators } from '../../scoring/regime.ts';
import { rubricsFor } from '../../scoring/rubric.ts';
import type { Settings } from '../../scoring/settings.ts';
import { isStatementFigure } from '../../scoring/statement-inputs.ts';

/** For each input, how it reads in a sentence, and the indicator that comes from it. */
const INPUTS: Readonly<Record<Input, readonly [label: string, indicator?: keyof Indicators]>> = {
  prices: ['its prices'],
  statements: ['its statements'],
  facts: ['its profile'],
  benchmark: ['its benchmark'],
  listing: ['the list of assets'],
  vix: ['the VIX', 'vix'],
  sp500: ['the S&P 500', 'trend'],
  cpi: ['inflation', 'inflation'],
  policy_rate: ['the policy rate', 'policyRateChange'],
  yield_2y: ['the yield curve', 'yieldCurve'],
  yield_10y: ['the yield curve', 'yieldCurve'],
  dollar_index: ['the dollar index'],
};

/** Figures that are compared across years, and so depend most on which source has how many. */
const SPAN_FIGURES: readonly string[] = ['revenue_growth', 'revenue_growth_years', 'fcf_growth', 'fcf_turned_positive'];

/** The missing inputs that can bear on a grade. The dollar index is only shown. */
export const missingInputs = ({ snapshot, macro }: Pick<Reading, 'snapshot' | 'macro'>): MissingInput[] =>
  [...(snapshot.gaps ?? []), ...(macro.gaps ?? [])].filter(({ input }) => input !== 'dollar_index');

export const unknownIndicators = (lacking: readonly MissingInput[]): (keyof Indicators)[] =>
  unique(lacking.flatMap(({ input }) => INPUTS[input][1] ?? []));

/** "inflation and the policy rate cannot be had. FRED is down or refusing requests (HTTP 403)" */
export const describeMissing = (lacking: readonly MissingInput[]): string =>
  `${listed(unique(lacking.map(({ input }) => INPUTS[input][0])))} cannot be had. ${unique(
    lacking.map(({ cause }) => cause),
  )
    .join(' ')
    .replace(/\.$/, '')}`;

function inputOf(figure: string): Input {
  if (figure in PRICE_METRICS) return 'prices';
  if (figure === 'beta') return 'sp500';
  if (figure === 'tracking_error' || figure === 'benchmark') return 'benchmark';
  return isStatementFigure(figure) ? 'statements' : 'facts';
}

/** What was known before the outage. */
export interface Earlier {
  figures: Figures;
  /** True if the statements now at hand are from a later report. */
  superseded: boolean;
}

/**
 * The likeliest figures: those at hand, completed from the earlier ones. Statements from a vendor that stands in are
 * replaced too, as far as they could differ only because the vendor does.
 */
export function estimateFigures(
  figures: Figures,
  lacking: readonly MissingInput[],
  earlier: Earlier | undefined,
): Figures {
  if (!earlier) return figures;
  const missing = new Set(lacking.map(({ input }) => input));
  const estimate = { ...figures };
  for (const name of unique([...Object.keys(figures), ...Object.keys(earlier.figures)])) {
    const input = inputOf(name);
    const replaced = input === 'statements' && (!earlier.superseded || SPAN_FIGURES.includes(name));
    if (missing.has(input) && (figures[name] === undefined || replaced)) estimate[name] = earlier.figures[name];
  }
  return estimate;
}

/** The bounds of a grade over every value that the missing inputs could have. Undefined if it is in doubt for other reasons too. */
export function boundsDespiteMissing(
  type: AssetType,
  settings: Settings,
  reading: Pick<Reading, 'snapshot' | 'macro'>,
  estimate: Figures,
): Bounds | undefined {
  const lacking = missingInputs(reading);
  const missing = new Set(lacking.map(({ input }) => input));
  const traits = missing.has('facts') ? [{}, ...possibleTraits(type)] : [{}];
  const cases = unique([reading.snapshot.figures, estimate]).flatMap((figures) => {
    const known = Object.fromEntries(Object.entries(figures).filter(([, value]) => value !== undefined));
    return traits.map((assumed) => ({ ...assumed, ...known }));
  });
  const conditions = possibleConditions(reading.macro.indicators, unknownIndicators(lacking));
  return boundsOf(
    conditions.map((each) => rubricsFor(type, settings, each)),
    cases,
    (metric) => missing.has(inputOf(metric)),
  );
}
