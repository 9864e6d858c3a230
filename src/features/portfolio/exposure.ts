import { memoized } from '../../lib/collections.ts';
import type { Snapshot } from '../../market/provider.ts';
import { fundKind } from '../../market/vendors/yahoo/fund-kind.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import type { Series } from '../../scoring/series.ts';
import { resemblance } from './risk.ts';

export type Fund = Pick<Snapshot, 'asset' | 'figures'>;

/** The first that a fund's name or index matches. With none, it is taken to invest in the US. */
const MARKETS: readonly RegExp[] = [
  /emerging|\bem\b/,
  /ex[- ]?u\.?s|international|\bintl\b|eafe|developed (markets|ex)|foreign|overseas/,
  /world|global|acwi/,
  /euro ?(zone|stoxx)|\bemu\b/,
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

/** Share classes of one index that are no stand-ins for each other. A name that says neither fits both. */
const [ACCUMULATES, DISTRIBUTES] = [/\bacc(umulating|umulation)?\b|\b\dc\b/, /\bdis(t|tributing|tribution)?\b|\b\dd\b/];
const HEDGED = /(?<!un)hedged/;

const LEAST_CORRELATION = 0.9;
const MOST_VOLATILITY_RATIO = 1.4;

export const wordsOf = ({ asset, figures }: Fund): string => `${asset.name} ${figures.index ?? ''}`.toLowerCase();

/** Each of thousands of funds is held against every weak holding, so its market is worked out once. */
const marketOf = memoized((fund: Fund): string => {
  const words = wordsOf(fund);
  const index = MARKETS.findIndex((market) => market.test(words));
  // The last pattern lists single countries, and each is its own market.
  return index === MARKETS.length - 1 ? (MARKETS[index]?.exec(words)?.[0] ?? '') : String(index);
});

/** What the source says of a fund, and otherwise what its name does. */
const kindOf = memoized(({ asset, figures }: Fund): Figures => {
  const named = fundKind(asset.name, undefined, String(figures.region));
  const { holds = named.holds, focus = named.focus, structure = named.structure ?? 'plain' } = figures;
  return { holds, focus, structure };
});

const indexOf = memoized(({ figures }: Fund): string =>
  String(figures.index ?? '')
    .toLowerCase()
    .replace(/\bindex\b|[^a-z0-9+.]/g, ''),
);

export const haveOneIndex = (a: Fund, b: Fund): boolean =>
  Boolean(
    (indexOf(a) && indexOf(a) === indexOf(b)) || (a.figures.benchmark && a.figures.benchmark === b.figures.benchmark),
  );

const agree = (a: unknown, b: unknown): boolean => a === undefined || b === undefined || a === b;

/** Most US share funds move together, so prices alone would pass a broad fund for a growth or a sector fund. */
function haveOneTilt(held: Fund, other: Fund): boolean {
  const [own, next] = [wordsOf(held), wordsOf(other)];
  return agree(kindOf(held).focus, kindOf(other).focus) && TILTS.every((tilt) => tilt.test(own) === tilt.test(next));
}

function haveOneClass(held: Fund, other: Fund): boolean {
  const [own, next] = [wordsOf(held), wordsOf(other)];
  const pays = (words: string): boolean | undefined =>
    DISTRIBUTES.test(words) ? true : ACCUMULATES.test(words) ? false : undefined;
  return HEDGED.test(own) === HEDGED.test(next) && agree(pays(own), pays(next));
}

/**
 * What can be told without prices: the same kind of holdings, in the same part of the world, with the same tilts and no
 * leverage or overlay. A row of the market table may not say yet what it holds, and is then not ruled out.
 */
export function couldBeAlike(held: Fund, other: Fund): boolean {
  const [a, b] = [kindOf(held), kindOf(other)];
  return (
    a.holds !== undefined &&
    agree(a.holds, b.holds) &&
    a.structure === 'plain' &&
    b.structure === 'plain' &&
    (!held.figures.ucits || other.figures.ucits === true) &&
    marketOf(held) === marketOf(other) &&
    (haveOneIndex(held, other) || haveOneTilt(held, other)) &&
    haveOneClass(held, other)
  );
}

export interface Likeness {
  why: string;
  /** 1 for the same index, else the correlation, and 0 where only the names agree. */
  closeness: number;
}

/** Whether one fund does the job of another, and how that is known. */
export function likeness(held: Fund, other: Fund, heldCloses?: Series, otherCloses?: Series): Likeness | undefined {
  if (!couldBeAlike(held, other)) return undefined;
  if (haveOneIndex(held, other)) return { why: 'It tracks the same index', closeness: 1 };
  const measured = heldCloses && otherCloses && resemblance(heldCloses, otherCloses);
  if (measured) {
    const { correlation, volatilityRatio } = measured;
    const alike =
      correlation >= LEAST_CORRELATION && Math.max(volatilityRatio, 1 / volatilityRatio) <= MOST_VOLATILITY_RATIO;
    const why = `Its weekly returns moved with yours (correlation ${correlation.toFixed(2)})`;
    return alike ? { why, closeness: correlation } : undefined;
  }
  // A name says too little of a bond fund's term and credit, and two indices that are named are known to differ.
  const isBroad = (fund: Fund): boolean => kindOf(fund).focus === 'broad' && kindOf(fund).holds === 'equity';
  return isBroad(held) && isBroad(other) && !(indexOf(held) && indexOf(other))
    ? { why: 'By its name it is a broad fund of the same kind; there were no prices to confirm that', closeness: 0 }
    : undefined;
}
