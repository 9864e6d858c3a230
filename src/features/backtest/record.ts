import type { Services } from '../../core/services.ts';
import { groupBy } from '../../lib/collections.ts';
import { shiftMonths, toDay } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { isOutage } from '../../market/market.ts';
import type { Asset, Prices, ReadOptions } from '../../market/provider.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';
import { lastDay, type Series } from '../../scoring/series.ts';
import type { Screen } from '../../screening/screen.ts';
import type { Call } from '../../store/calls.ts';
import type { Period, RecordResult, TypeRecord } from './result.ts';
import { stopped } from './runner.ts';
import { lastClose } from './sample.ts';
import { closedBy } from './studies.ts';
import { someOf } from './study.ts';
import { byHorizon, hold, isPriced, monthOf, summarize, type Trial } from './summary.ts';

/** Records the A+ assets in these screens. Built-in and fallback data are left out, as they are for alerts. */
export async function recordCalls({ store }: Services, screens: readonly Screen[]): Promise<void> {
  const calls = screens
    .filter(({ origin }) => !origin.builtIn && !origin.fallback)
    .flatMap(({ aPlus, conditions }) =>
      aPlus.flatMap(({ snapshot: { asset, price }, graded }): Call | [] =>
        price
          ? {
              asset_id: asset.id,
              month: price.date.slice(0, 7),
              date: price.date,
              asset: JSON.stringify(asset),
              score: graded.score,
              price: price.value,
              regime: conditions.regime,
              method: METHOD_VERSION,
            }
          : [],
      ),
    );
  await store.calls.add(calls);
}

interface Called {
  asset: Asset;
  /** Oldest first. */
  dates: string[];
  prices?: Prices;
}

async function fetchPrices(
  services: Services,
  called: Called[],
  options: ReadOptions,
  warnings: Set<string>,
): Promise<void> {
  for (const [i, each] of called.entries()) {
    if (services.deps.closed.aborted) throw stopped();
    options.progress?.(`Fetching ${each.asset.symbol}, ${i + 1} of ${called.length}`);
    each.prices = await services.market.prices(each.asset, {}).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      return void warnings.add(error.message);
    });
  }
}

/** Both ends of a return come from today's adjusted closes. The stored price knows nothing of later splits. */
function typeRecord(type: string, called: Called[], index: Series, until: string, warnings: Set<string>): TypeRecord {
  const priced = called.flatMap(({ prices, ...rest }) => (prices ? { prices, ...rest } : []));
  const end = Math.min(lastClose(priced, until), lastDay(index) ?? 0);
  const trialsTo = (endOf: (day: number) => number): Trial[] =>
    priced.flatMap(({ prices, dates }) =>
      dates.map(toDay).flatMap((day) => {
        const to = endOf(day);
        if (to <= day || to > end) return [];
        const [held, market] = [hold(prices.closes, day, to), hold(index, day, to)];
        return held && market ? { ...held, month: monthOf(day), benchmark: market.return } : [];
      }),
    );
  const warn = (some: readonly Called[], words: string): void => {
    if (some.length > 0) warnings.add(`${words}: ${someOf(some.map(({ asset }) => asset.symbol))}.`);
  };
  warn(
    called.filter(({ prices, dates }) => !prices || dates.some((date) => !isPriced(prices.closes, toDay(date)))),
    'Not measured, with no price for the day of a call',
  );
  warn(
    priced.filter(({ prices }) => !isPriced(prices.closes, end)),
    'Counted as sold at the last close, since prices stop early',
  );
  const dates = called.flatMap((each) => each.dates).sort();
  return {
    type,
    from: dates[0] as string,
    count: dates.length,
    assets: called.length,
    soFar: summarize(trialsTo(() => end)),
    forward: byHorizon((horizon) =>
      summarize(
        trialsTo((day) => shiftMonths(day, horizon)),
        horizon,
      ),
    ),
  };
}

/** How the bot's own A+ calls did against the S&P 500. */
export async function recordOf(
  services: Services,
  { type, from = '', to }: Period & { type?: string },
  options: ReadOptions,
): Promise<RecordResult> {
  const calls = (await services.store.calls.all()).filter(
    ({ date }) => date >= from && date <= (to ?? date) && date <= (options.asOf ?? date),
  );
  const called = [...groupBy(calls, (call) => call.asset_id).values()]
    .map((own): Called => ({ asset: JSON.parse((own.at(-1) as Call).asset), dates: own.map(({ date }) => date) }))
    .filter(({ asset }) => asset.type === (type ?? asset.type) && TYPE_NAMES.includes(asset.type));
  if (called.length === 0) return { mode: 'record', types: [], warnings: [] };
  const index = await services.market.index();
  if (!index) throw new UserError('No data provider has the history of the S&P 500 to compare with.', 'not_found');
  const warnings = new Set<string>();
  await fetchPrices(services, called, options, warnings);
  const types = TYPE_NAMES.flatMap((name) => {
    const own = called.filter(({ asset }) => asset.type === name);
    return own.length > 0 ? typeRecord(name, own, index, closedBy(services, name, options), warnings) : [];
  });
  return { mode: 'record', types, warnings: [...warnings] };
}
