import { memoized } from '../../lib/collections.ts';
import type { Snapshot } from '../../market/provider.ts';
import type { Series } from '../../scoring/series.ts';
import { resemblance } from './risk.ts';

/** The first that a fund's name or index matches. With none, it is taken to invest in the US. */
const MARKETS: readonly RegExp[] = [
  /emerging|\bem\b/,
  /ex[- ]?u\.?s|international|\bintl\b|eafe|developed (markets|ex)|foreign/,
  /world|global|acwi/,
  /europe|euro|stoxx/,
  /china|india|japan|pacific|asia|brazil|korea|taiwan|canada|german|\bdax\b|swi(ss|tz)|\bsmi\b|\buk\b|united kingdom|ftse (100|250)/,
];

/** Words that narrow what a fund holds. Two funds must agree on all of them. */
const TILTS: readonly RegExp[] = [
  /small|2000|\b600\b/,
  /\bmid|\b400\b/,
  /growth|nasdaq|qqq/,
  /value/,
  /div(idend)?\b|income/,
  /equal|momentum|quality|min(imum)? vol|low vol|esg|sri\b/,
  /short|0-3|1-3|bill|floating/,
  /long|20\+|extended/,
  /treasury|government|govt/,
  /corporate/,
  /high yield|junk/,
  /\bmuni/,
  /tips|inflation/,
  /mortgage|mbs/,
  /gold/,
  /silver/,
];

const LEAST_CORRELATION = 0.9;
const MOST_VOLATILITY_RATIO = 1.4;

const wordsOf = ({ asset, figures }: Snapshot): string => `${asset.name} ${figures.index ?? ''}`.toLowerCase();

/** Each of thousands of funds is held against every weak holding, so its market is worked out once. */
const marketOf = memoized((snapshot: Snapshot): string => {
  const words = wordsOf(snapshot);
  const index = MARKETS.findIndex((market) => market.test(words));
  // The last pattern lists single countries, and each is its own market.
  return index === MARKETS.length - 1 ? (MARKETS[index]?.exec(words)?.[0] ?? '') : String(index);
});

const haveOneIndex = ({ figures: a }: Snapshot, { figures: b }: Snapshot): boolean =>
  Boolean((a.index && a.index === b.index) || (a.benchmark && a.benchmark === b.benchmark));

/** Most US share funds move together, so prices alone would pass a broad fund for a growth or a sector fund. */
function haveOneTilt(held: Snapshot, other: Snapshot): boolean {
  const [a, b] = [held.figures.focus, other.figures.focus];
  if (a && b && a !== b) return false;
  const [own, next] = [wordsOf(held), wordsOf(other)];
  return TILTS.every((tilt) => tilt.test(own) === tilt.test(next));
}

/** What can be told without prices: the same kind of holdings, in the same part of the world, with the same tilts and no leverage or overlay. */
export function couldBeAlike(held: Snapshot, other: Snapshot): boolean {
  const [a, b] = [held.figures, other.figures];
  return (
    a.holds !== undefined &&
    a.holds === b.holds &&
    a.structure === 'plain' &&
    b.structure === 'plain' &&
    (!a.ucits || b.ucits === true) &&
    marketOf(held) === marketOf(other) &&
    (haveOneIndex(held, other) || haveOneTilt(held, other))
  );
}

/** Whether one fund does the job of another, and how that is known. */
export function likeness(
  held: Snapshot,
  other: Snapshot,
  heldCloses?: Series,
  otherCloses?: Series,
): string | undefined {
  if (!couldBeAlike(held, other)) return undefined;
  const [a, b] = [held.figures, other.figures];
  if (haveOneIndex(held, other)) return 'It tracks the same index';
  const measured = heldCloses && otherCloses && resemblance(heldCloses, otherCloses);
  if (measured) {
    const { correlation, volatilityRatio } = measured;
    const alike =
      correlation >= LEAST_CORRELATION && Math.max(volatilityRatio, 1 / volatilityRatio) <= MOST_VOLATILITY_RATIO;
    return alike ? `Its weekly returns moved with yours (correlation ${correlation.toFixed(2)})` : undefined;
  }
  return a.focus === 'broad' && b.focus === 'broad' && a.holds !== 'other'
    ? 'By its name it is a broad fund of the same kind; there were no prices to confirm that'
    : undefined;
}
