import { type Maybe, near } from './amounts.ts';
import { firstReading } from './lines.ts';
import { periodOf, type Report } from './report.ts';

/** How one report stated a span. */
interface PerShare {
  eps: number;
  income: Maybe;
  shares: Maybe;
  splitFactor: number;
}

/** A diluted count moves by less than this when it is merely worked out again. */
const LEAST_SPLIT = 0.04;
/** Earnings per share are rounded to a cent, so alone they show only a whole split, and only above this size. */
const ROUGH = { tolerance: 0.04, leastEps: 0.2 };

/** Most splits are of a whole number for one, or of one for a whole number. */
const wholeSplit = (split: number, tolerance: number): Maybe =>
  [Math.round(split), 1 / Math.round(1 / split)].find((each) => Number.isFinite(each) && near(each, split, tolerance));

/** The new shares for each old one, between two statements of one span. Undefined if they cannot tell. */
function splitBetween(old: PerShare, now: PerShare): Maybe {
  const implied = (old.eps / now.eps) * (old.income && now.income ? now.income / old.income : 1);
  if (!(implied > 0 && Number.isFinite(implied))) return undefined;
  const smaller = Math.min(Math.abs(old.eps), Math.abs(now.eps));
  const stated = (now.shares ?? 0) / (old.shares ?? 0);
  if (stated > 0 && Number.isFinite(stated)) {
    // Filers state counts in thousands or millions by mistake.
    const split = stated / 1000 ** Math.round(Math.log10(stated / implied) / 3);
    const isConfirmed = near(split, implied, 0.2 + 0.005 / smaller) && !near(implied, 1, LEAST_SPLIT / 2);
    return isConfirmed && !near(split, 1, LEAST_SPLIT) ? split : 1;
  }
  if (smaller < ROUGH.leastEps || !old.income || !now.income) return undefined;
  // A note may give earnings per share of another kind, which would be no whole multiple.
  return wholeSplit(implied, ROUGH.tolerance) ?? 1;
}

/** Finds splits where a report restates the shares and the earnings per share of an earlier span. */
export class Splits {
  /** How many shares one share of the first report has become. */
  factor = 1;
  readonly #stated: Map<string, PerShare> = new Map();

  /** Takes the reports in the order of filing, and returns the factor of this one. */
  read(report: Omit<Report, 'splitFactor'>): number {
    const { rules } = report;
    const longestFirst = report.spans.toSorted((a, b) => a.start - a.end - (b.start - b.end));
    const own = longestFirst.flatMap((span): [string, PerShare][] => {
      const period = periodOf(report, span);
      const eps = firstReading(period.perShare, rules.lines.eps);
      if (eps === undefined) return [];
      const key = `${report.currency} ${span.end} ${Math.round((span.end - span.start) / 30)}`;
      return [
        [key, { eps, income: rules.netIncome(period), shares: rules.dilutedShares(period.shares), splitFactor: 1 }],
      ];
    });
    let factor = this.factor;
    for (const [key, now] of own) {
      const old = this.#stated.get(key);
      const split = old && splitBetween(old, now);
      if (!old || !split) continue;
      const implied = old.splitFactor * (wholeSplit(split, 0.025) ?? split);
      // An amendment may repeat its report in the shares of that day.
      if (split === 1) factor = report.form.endsWith('/A') ? implied : factor;
      // The next few reports repeat a split that is already counted, each with its own rounding.
      else if (!near(implied, factor, LEAST_SPLIT)) [factor, this.factor] = [implied, implied];
      break;
    }
    for (const [key, now] of own) this.#stated.set(key, { ...now, splitFactor: factor });
    return factor;
  }
}
