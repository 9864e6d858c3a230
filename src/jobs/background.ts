import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from '../core/services.ts';
import { checkTriggers, expireSubscriptions } from '../features/alerts/check.ts';
import { dropRetiredGrades } from '../features/alerts/grade-history.ts';
import { GRACE_MS, type JobName, periodsOf, recordProgress } from '../features/alerts/job-status.ts';
import { LAST_CHECK, unpricedAtLastCheck } from '../features/alerts/last-check.ts';
import { checkWatches } from '../features/alerts/monitor.ts';
import { OutboxSender, type Senders } from '../features/alerts/outbox-sender.ts';
import { digest } from '../features/alerts/triggers/digest.ts';
import { TRIGGERS } from '../features/alerts/triggers/index.ts';
import { recordCalls } from '../features/backtest/record.ts';
import { followKeyFile, keyFault } from '../features/portfolio/key.ts';
import { type IsoDate, MINUTE_MS } from '../lib/dates.ts';
import type { ReadOptions } from '../market/provider.ts';
import { refreshTables } from '../market/table/refresh.ts';
import { DatabaseDown } from '../runtime/database-failure.ts';
import type { Log } from '../runtime/log.ts';
import { SEARCHED_TOGETHER } from '../scoring/registry.ts';
import { causeOf, isPostgres } from '../store/engine.ts';
import { prune } from '../store/prune.ts';
import { withSharedPace } from './post-pace.ts';
import { type Job, runSchedule } from './schedule.ts';

const LOOK_EVERY_MS = 20_000;

/** Follows the key file, and logs each new fault of the portfolio key. It is no job, since each process has its own key. */
async function watchKey(services: Services, signal: AbortSignal): Promise<void> {
  let told: string | undefined;
  while (!signal.aborted) {
    try {
      await followKeyFile(services);
      const fault = await keyFault(services);
      if (fault && fault.text !== told)
        services.log.error({ cause: fault.text, fix: fault.fix }, 'the portfolio key is at fault');
      told = fault?.text;
    } catch (err) {
      services.log.warn({ err }, 'the portfolio key could not be checked');
    }
    await sleep(LOOK_EVERY_MS, undefined, { signal }).catch(() => undefined);
  }
}

const DELIVER_EVERY_MS = 1000;
/** A refresh that waits for its budget goes on at the next run. */
const TABLE_MS = 5 * MINUTE_MS;

/** Keeps the default searches warm, so that /discover answers at once. A provider fetches only what has aged. */
async function refreshDiscovery(services: Services, signal: AbortSignal): Promise<void> {
  const { discovery, config, log } = services;
  const progress = await recordProgress(services, 'refresh');
  const found = await discovery
    .discover(SEARCHED_TOGETHER, { settings: config.settings }, { background: true, idle: true, signal, progress })
    .catch((err: unknown) => {
      if (err instanceof DatabaseDown) throw err;
      log.warn({ err }, 'the refresh found no data');
    });
  if (found) await recordCalls(services, found.screens);
  // The searches come first, since feeds and calls rest on them. The table gets what is left of the budget.
  const options = { background: true, idle: true, signal: AbortSignal.any([signal, AbortSignal.timeout(TABLE_MS)]) };
  await refreshTables(services.market, options).catch((err: unknown) => {
    if (err instanceof DatabaseDown) throw err;
    log.warn({ err }, 'the market table was not refreshed');
  });
}

/** After downtime, a digest waits for the first check. Otherwise the alerts of that check would contradict it at once. */
async function checkTimed(services: Services, options: ReadOptions): Promise<void> {
  const { store, config, now } = services;
  const last = (await store.states.get(LAST_CHECK)) ?? (await store.states.get('job:monitor'));
  const age = Math.abs(now() - Number(last ?? now()));
  const isCurrent = age <= config.DISCOVERY_MONITOR_MINUTES * MINUTE_MS + GRACE_MS;
  await checkTriggers(
    services,
    'digests',
    options,
    TRIGGERS.filter((each) => isCurrent || each !== digest),
  );
}

export function jobsOf(services: Services, asOf?: IsoDate): Job[] {
  const { config, store, now } = services;
  const optionsOf = async (job: JobName, signal: AbortSignal): Promise<ReadOptions> => ({
    asOf,
    signal,
    progress: await recordProgress(services, job),
  });
  const runs: Record<JobName, Job['run']> = {
    async monitor(signal) {
      const options = await optionsOf('monitor', signal);
      await checkWatches(services, options);
      await checkTriggers(services, 'monitor', options);
    },
    prices: async (signal) => checkTriggers(services, 'prices', await optionsOf('prices', signal)),
    feeds: async (signal) => checkTriggers(services, 'feeds', await optionsOf('feeds', signal)),
    refresh: (signal) => refreshDiscovery(services, signal),
    digests: (signal) => checkTimed(services, { asOf, signal }),
    async prune() {
      await prune(store.db, now());
      await expireSubscriptions(services);
      await dropRetiredGrades(services);
    },
  };
  const lackedPrices = async (): Promise<boolean> => Object.keys(await unpricedAtLastCheck(store)).length > 0;
  return Object.entries(periodsOf(config)).map(([name, everyMinutes]) => ({
    name,
    everyMinutes,
    run: runs[name as JobName],
    fellShort: name === 'monitor' ? lackedPrices : undefined,
  }));
}

/** The outbox is read every second, so a failure that lasts is logged only when its cause changes. */
function loggingOnce(log: Log, pump: () => Promise<void>): () => Promise<void> {
  let told: string | undefined;
  return async () => {
    try {
      await pump();
      told = undefined;
    } catch (err) {
      if (causeOf(err) !== told) log.error({ err }, 'the outbox could not be read');
      told = causeOf(err);
    }
  };
}

/** What a running bot does on its own. It returns once `signal` has ended it and the work in hand is done. */
export async function runBackground(
  services: Services,
  senders: Senders,
  signal: AbortSignal,
  asOf?: IsoDate,
): Promise<void> {
  const shared = isPostgres(services.config.database)
    ? (await import('./job-queue.ts')).openJobQueue(services)
    : undefined;
  const paced = shared ? withSharedPace(senders, services.store.counters) : senders;
  const outboxSender = new OutboxSender(services, paced, shared?.claimChannels);
  const timer = setInterval(
    loggingOnce(services.log, () => outboxSender.pump()),
    DELIVER_EVERY_MS,
  );
  await Promise.all([runSchedule(services, jobsOf(services, asOf), signal, shared), watchKey(services, signal)]);
  clearInterval(timer);
  await outboxSender.stop();
  await shared?.close();
}
