import { toDay } from '../../../lib/dates.ts';
import { tidy } from '../../../lib/format.ts';
import { toDigits } from '../../../lib/rounding.ts';
import { sizeOf } from '../../../market/prices/evidence.ts';
import type { Prices } from '../../../market/provider.ts';
import { valueAt } from '../../../scoring/series.ts';
import type { Sight } from './rule.ts';
import { type Anchor, type ConditionAlert, type ConditionStep, showLevel, showTests, type Test } from './spec.ts';

/** A year of dividends restates adjusted closes by less than this, and the smallest common split by more. */
const RESTATED = 1.2;
const USUAL_RATIOS: readonly number[] = [1.25, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 1000];
const NEAR = 1.06;
/** Pence for pounds. A split of this size is followed only once it is booked. */
const MINOR_UNITS = 100;

/** New shares for each one of the anchor's day. Nothing where the history may have changed its unit. */
export function splitSince(
  { date, close }: Pick<Anchor, 'date' | 'close'>,
  { closes, tradedCloses = closes, splits = [] }: Prices,
): number | undefined {
  const booked = splits.filter(({ day }) => day > toDay(date)).reduce((product, { ratio }) => product * ratio, 1);
  if (!close) return booked;
  // Files and coins book no splits, and a vendor may restate its closes a day before it books one.
  const ratio = close.value / (valueAt(tradedCloses, close.day) ?? close.value);
  if (sizeOf(ratio / booked) < sizeOf(ratio)) return booked;
  const size = sizeOf(ratio);
  if (size < RESTATED) return 1;
  if (sizeOf(size / MINOR_UNITS) < RESTATED) return undefined;
  const usual = USUAL_RATIOS.find((each) => sizeOf(size / each) < NEAR) ?? size;
  return ratio > 1 ? usual : 1 / usual;
}

/**
 * Moves an alert's levels after a split, and says so. It returns `doubt` where the history cannot be squared with the
 * levels, and nothing where they stand.
 */
export function followSplit(
  alert: ConditionAlert,
  sight: Sight,
  history: Prices,
  anchor: Anchor,
): ConditionStep | 'doubt' | undefined {
  const { spec, row, state } = alert;
  const isLevel = ({ name }: Test): boolean => sight.last.read(name).expression?.unit === 'price';
  if (!spec.anchor || !spec.tests.some(isLevel)) return undefined;
  const ratio = splitSince(spec.anchor, history);
  if (ratio === undefined) return 'doubt';
  if (ratio === 1) return undefined;
  const tests = spec.tests.map((test) => {
    const limit = toDigits((test.limit ?? 0) / ratio, 6);
    return isLevel(test) ? { ...test, limit, value: showLevel(limit) } : test;
  });
  const { id, type, symbol, name, ref } = sight.asset;
  const terms = ratio > 1 ? `${toDigits(ratio, 4)} for 1` : `1 for ${toDigits(1 / ratio, 4)}`;
  return {
    subscription: alert,
    spec: { ...spec, tests, anchor },
    state: { [id]: { held: state?.[id]?.held, before: sight.range } },
    alerts: [
      {
        kind: 'alert_adjusted',
        severity: 'info',
        date: sight.date,
        asset: { id, type, symbol, name, ref },
        headline: `${symbol} split ${terms}, and its alert followed`,
        reasons: [`${showTests(spec.tests)} is now ${showTests(tests)}`],
        extra: { alert_id: row.id, condition: showTests(tests), split_ratio: tidy(ratio) },
      },
    ],
  };
}
