import { unique } from '../../../lib/collections.ts';
import { type IsoDate, toDay } from '../../../lib/dates.ts';
import type { UserError } from '../../../lib/errors.ts';
import { indicatorDates, indicatorsAt, type MacroSeries } from '../../../scoring/regime.ts';
import { lastDay, type Series } from '../../../scoring/series.ts';
import { type Macro, type MissingInput, SERIES_NAMES, type SeriesName } from '../../provider.ts';
import { type Answer, causeOf, type VendorChain } from './vendor-chain.ts';

/** The market's series, from which its readings on any date follow. */
export interface MacroHistory {
  series: MacroSeries;
  at(date: IsoDate): Macro;
}

/** How long a read waits for a series once it has all else. A load that takes longer goes on, and serves a later read. */
const PATIENCE_MS = { user: 1500, search: 5000, background: 10_000 };
const DAILY_SHELF_DAYS = 7;
/** A month's CPI is dated its first day and comes out 45 days later. By this age, the two after it are out as well. */
const CPI_SHELF_DAYS = 106;

interface Collected {
  answers: Answer<Series>[];
  outages: UserError[];
}

const endOf = ({ value }: Answer<Series>): number => lastDay(value) ?? 0;

function isCurrent(name: SeriesName, answer: Answer<Series>, date: IsoDate): boolean {
  const { days } = answer.value;
  const spacing = (days.at(-1) ?? 0) - (days.at(-2) ?? 0);
  return (
    toDay(date) - endOf(answer) <= (name === 'cpi' ? CPI_SHELF_DAYS : DAILY_SHELF_DAYS + (spacing > 20 ? spacing : 0))
  );
}

/** Expires `ms` after `start` has settled. With no `ms`, or once it is cancelled, it never does. */
function timeLimit(ms: number | undefined, start?: Promise<unknown>): { expired: Promise<undefined>; cancel(): void } {
  let timer: NodeJS.Timeout | undefined;
  let cancelled = false;
  const expired = new Promise<undefined>((expire) => {
    void Promise.allSettled([start]).then(() => {
      if (ms !== undefined && !cancelled) timer = setTimeout(() => expire(undefined), ms);
    });
  });
  return {
    expired,
    cancel(): void {
      cancelled = true;
      clearTimeout(timer);
    },
  };
}

/** Loads the market's series, each from whichever vendor has it freshest, and never lets a slow one hold up a grade. */
export class MacroLoader {
  /** The series whose last load outlasted a reader's patience. Later reads do not wait for them until one is quick again. */
  readonly #slow: Set<SeriesName> = new Set();

  async #collect(
    vendors: VendorChain,
    name: SeriesName,
    span: 'recent' | 'long',
    expired: Promise<undefined>,
  ): Promise<Collected> {
    const collect = (cachedOnly?: boolean): Promise<Collected> =>
      vendors.collect(
        (vendor, policy) => vendor.series?.(name, policy, span),
        (answer) => !answer.stale && isCurrent(name, answer, vendors.date),
        cachedOnly,
      );
    const started = performance.now();
    const loading = collect().then((collected) => {
      if (collected.outages.length === 0 && collected.answers.some(({ stale }) => !stale)) this.#slow.delete(name);
      else if (performance.now() - started > PATIENCE_MS.user) this.#slow.add(name);
      return collected;
    });
    // A load that nobody waits for any more may still fail, as when the app closes.
    loading.catch(() => undefined);
    const loaded = span === 'recent' && this.#slow.has(name) ? undefined : await Promise.race([loading, expired]);
    if (loaded) return loaded;
    this.#slow.add(name);
    return collect(true);
  }

  /**
   * `busyUntil` is other work of the same read, which the series may take as long as. A past date needs `long` series,
   * and a backtest is wrong without them, so those are waited for. A `search` waits longer than one grade does, since
   * its result is kept.
   */
  async load(
    vendors: VendorChain,
    need: 'recent' | 'search' | 'long',
    busyUntil?: Promise<unknown>,
  ): Promise<MacroHistory> {
    const span = need === 'long' ? 'long' : 'recent';
    const patience = PATIENCE_MS[vendors.options.background ? 'background' : need === 'search' ? 'search' : 'user'];
    const { expired, cancel } = timeLimit(span === 'long' ? undefined : patience, busyUntil);
    const collected = await Promise.all(
      SERIES_NAMES.map((name) => this.#collect(vendors, name, span, expired)),
    ).finally(cancel);

    const series: Record<string, Series | undefined> = {};
    const [credits, gaps]: [string[], MissingInput[]] = [[], []];
    for (const [i, name] of SERIES_NAMES.entries()) {
      const { answers, outages } = collected[i] as Collected;
      const [best] = answers.toSorted((a, b) => endOf(b) - endOf(a));
      const failures = [...answers.flatMap(({ stale }) => stale?.outage ?? []), ...outages];
      series[name] = best?.value;
      if (best) credits.push(best.credit);
      if (best) vendors.warnIfStale(best);
      if (failures.length === 0 || (best && isCurrent(name, best, vendors.date))) continue;
      gaps.push({ input: name, cause: causeOf(failures) });
      for (const { message } of failures) vendors.warnings.add(message);
    }
    const sources = unique(credits).map((name) => ({ name, what: 'market indicators' }));
    return {
      series,
      at: (date) => ({
        asOf: date,
        indicators: indicatorsAt(series, date),
        dates: indicatorDates(series, date),
        gaps: gaps.length > 0 ? gaps : undefined,
        sources,
      }),
    };
  }
}
