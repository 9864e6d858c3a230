import type { IsoDate } from '../../lib/dates.ts';
import type { Regime } from '../../scoring/regime.ts';
import type { Settings } from '../../scoring/settings.ts';

/** In months. */
export const HORIZONS = [6, 12] as const;
export type Horizon = (typeof HORIZONS)[number];

/** `A+` is the status, and `A` the rest of that letter. `unrated` is a provisional grade, or none. */
export const BANDS = ['A+', 'A', 'B', 'C', 'D-F', 'unrated'] as const;
export type Band = (typeof BANDS)[number];

/** Firm grades by letter, so `A` is A+ to A-. */
export const LETTER_BANDS = ['A', 'B', 'C', 'D-F'] as const;
export type LetterBand = (typeof LETTER_BANDS)[number];

export const PRICE_HALVES = ['cheap', 'dear'] as const;
type PriceHalf = (typeof PRICE_HALVES)[number];

/** How often something followed a grade. Counts are asset-months. */
export interface Rate {
  /** `hits` over `count`. Absent where there are too few assets. */
  rate?: number;
  hits: number;
  count: number;
  assets: number;
  /** Those that stopped trading before it could be seen. They are left out of a loss's count, and are in a fall's. */
  delisted: number;
}

export interface Setbacks {
  /** A net loss in the fiscal year after the last one that was public. Stocks only. */
  loss?: Rate;
  /** The same, among companies that were making a profit when graded. */
  lossIfProfitable?: Rate;
  /** A close within 12 months that is 40% or more below the one graded. */
  fall: Rate;
}

export type Interval = readonly [low: number, high: number];

/** Means over holdings, each of one asset from one month. Returns are fractions. */
export interface Summary {
  count: number;
  /** Distinct months among them. */
  months: number;
  return: number;
  benchmark: number;
  excess: number;
  /** 95%, around `excess`. Absent where there are too few months. */
  interval?: Interval;
  /** The share that beat the benchmark. */
  ahead: number;
  drawdown: number;
}

/** A horizon is absent where no holding has run that long. */
export type Forward = Partial<Record<Horizon, Summary>>;

export interface Group {
  /** Asset-months, whether or not their returns are known yet. */
  count: number;
  assets: number;
  forward: Forward;
}

/** Runs of month ends with A+ status. Lengths are in months. */
export interface Spells {
  count: number;
  /** When the first began. */
  from: IsoDate;
  median: number;
  longest: number;
  /** Still running at the last month graded. */
  open: number;
}

export interface Study {
  type: string;
  /** The first and last month end graded. */
  from: IsoDate;
  to: IsoDate;
  pricesTo: IsoDate;
  months: number;
  universe: Group;
  bands: Record<Band, Group>;
  setbacks: Record<LetterBand, Setbacks>;
  /** Firm grades from A+ to A-, in halves by their P/E within each month. It is absent where none had a P/E. */
  byPrice?: Record<PriceHalf, Group>;
  /** A+ alone, by the regime on the date of the grade. */
  regimes: ({ regime: Regime } & Group)[];
  /** The share of all that beat the universe which were A+. */
  recall: Partial<Record<Horizon, number>>;
  spells?: Spells;
  /** One asset whose 6-month returns outweigh those of all the others, and the largest of them. */
  outlier?: { symbol: string; return: number };
  /** The assets with the most months at A+, most first. */
  leaders: { symbol: string; months: number }[];
  /** What is wrong with this data in particular. */
  warnings: string[];
  sources: string[];
}

export interface StudyResult extends Study {
  mode: 'universe' | 'symbols' | 'watchlist';
  settings: Settings;
  details?: boolean;
  /** The options that ask for this backtest again, each as `name=value`. */
  options: string[];
}

export interface TypeRecord extends Group {
  type: string;
  from: IsoDate;
  /** Each call from its date to the latest close, however long that is. */
  soFar?: Summary;
}

export interface RecordResult {
  mode: 'record';
  types: TypeRecord[];
  warnings: string[];
}

export type BacktestResult = StudyResult | RecordResult;

export interface Period {
  from?: IsoDate;
  to?: IsoDate;
}

/** What decides a study, besides its assets. It is plain JSON, so that it can cross to a thread. */
export interface Plan extends Period {
  type: string;
  settings: Settings;
  /** No later close is used. */
  closedBy: IsoDate;
}
