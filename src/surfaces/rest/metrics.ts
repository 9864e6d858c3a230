import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Services } from '../../core/services.ts';
import { OUTCOMES } from '../../features/alerts/health.ts';
import { keyFault } from '../../features/portfolio/key.ts';
import type { Adapter } from '../chat/adapter.ts';
import { type ReadCondition, readInTime } from './condition.ts';

interface About {
  name: string;
  help: string;
  labelNames: string[];
  registers: Registry[];
}

const SECONDS: number[] = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600];

/** What the page shows beyond the condition that readiness reads. */
interface Details {
  depth: number;
  oldest?: number;
  /** When the oldest message that a bot should be sending was queued. */
  oldestSendable?: number;
  keyWorks: boolean;
}

async function detailsOf(services: Services): Promise<Details> {
  const { outbox } = services.store;
  return {
    ...(await outbox.backlog()),
    oldestSendable: await outbox.oldestSendable(),
    keyWorks: !(await keyFault(services).catch(() => true)),
  };
}

/** Starts counting what the app reports, and returns a function that gives the page. No label holds a user's text. */
export function watchMetrics(
  services: Services,
  adapters: readonly Adapter[],
  readCondition: ReadCondition,
): () => Promise<string> {
  const { telemetry, now } = services;
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const about = (name: string, help: string, labelNames: string[]): About => ({
    name: `aplus_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const counter = (name: string, help: string, ...labels: string[]): Counter => new Counter(about(name, help, labels));
  const gauge = (name: string, help: string, ...labels: string[]): Gauge => new Gauge(about(name, help, labels));
  const timer = (name: string, help: string, ...labels: string[]): Histogram =>
    new Histogram({ ...about(name, help, labels), buckets: SECONDS });

  const commands = timer('command_duration_seconds', 'Time to answer a command', 'command', 'platform', 'outcome');
  telemetry.on('command', ({ name, platform, outcome, seconds }) =>
    commands.labels(name, platform, outcome).observe(seconds),
  );

  const screens = timer('discovery_duration_seconds', 'Time to screen one asset type', 'asset_type');
  const screened = counter('assets_screened_total', 'Assets that screens looked at', 'asset_type');
  const found = counter('a_plus_found_total', 'Assets with A+ status that screens found', 'asset_type');
  telemetry.on('screen', ({ type, seconds, lookedAt, aPlus }) => {
    screens.labels(type).observe(seconds);
    screened.labels(type).inc(lookedAt);
    found.labels(type).inc(aPlus);
  });

  const calls = counter('provider_calls_total', 'Requests sent to a data provider', 'provider');
  const errors = counter('provider_errors_total', 'Those that failed or made no sense', 'provider');
  const lookups = counter('cache_lookups_total', 'Cache hits and misses', 'cache', 'result');
  const up = gauge('provider_up', '1 if the latest request to a data provider was answered', 'provider');
  telemetry.on('providerState', (provider, answers) => up.labels(provider).set(Number(answers)));
  telemetry.on('providerCall', (provider) => calls.labels(provider).inc());
  telemetry.on('providerError', (provider) => errors.labels(provider).inc());
  telemetry.on('cacheLookup', (cache, hit) => lookups.labels(cache, hit ? 'hit' : 'miss').inc());

  const modelCalls = counter('model_calls_total', 'Calls to the model', 'outcome');
  const tokens = counter('model_tokens_total', 'Tokens, as the model reports them', 'direction');
  telemetry.on('modelCall', ({ inputTokens, outputTokens, failed }) => {
    modelCalls.labels(failed ? 'failed' : 'ok').inc();
    tokens.labels('input').inc(inputTokens);
    tokens.labels('output').inc(outputTokens);
  });

  const connected = gauge('platform_connected', '1 while a chat platform is connected', 'platform');
  const depth = gauge('outbox_depth', 'Messages not yet delivered');
  const age = gauge('outbox_oldest_age_seconds', 'How long the oldest of them has waited');
  const delay = gauge('delivery_delay_seconds', 'The same, without the terminal and paused channels');
  const key = gauge('portfolio_key_ok', '1 while the portfolio key works, and would after a restart');
  const database = gauge('database_up', '1 while the database answers');
  const working = gauge('working', '1 while alerts work');
  const outcomes = gauge('outcome_ok', '1 while this outcome that alerts need is met', 'outcome');
  // Prometheus keeps the label `job` for itself.
  const finished = gauge('job_last_finished_timestamp_seconds', 'When a job last finished, or 0', 'name');
  const late = gauge('job_late', '1 while a job is past due and getting nowhere', 'name');
  const failing = gauge('job_failing', "1 if a job's latest run failed", 'name');
  return async () => {
    for (const adapter of adapters) connected.labels(adapter.platform).set(Number(adapter.connected()));
    const [condition, details] = await Promise.all([readCondition(), readInTime(services, () => detailsOf(services))]);
    database.set(Number(condition !== undefined));
    working.set(Number(condition?.problems.length === 0));
    for (const name of OUTCOMES)
      outcomes.labels(name).set(Number(condition?.problems.every(({ outcome }) => outcome !== name) ?? false));
    for (const each of [finished, late, failing]) each.reset();
    for (const job of condition?.jobs ?? []) {
      finished.labels(job.name).set((job.finishedAt ?? 0) / 1000);
      late.labels(job.name).set(Number(job.late));
      failing.labels(job.name).set(Number(job.failure !== undefined));
    }
    // A backlog that could not be read is reported as NaN, since zero would look healthy.
    const ageOf = (time: number = now()): number => (now() - time) / 1000;
    depth.set(details ? details.depth : Number.NaN);
    age.set(details ? ageOf(details.oldest) : Number.NaN);
    delay.set(details ? ageOf(details.oldestSendable) : Number.NaN);
    key.set(details ? Number(details.keyWorks) : Number.NaN);
    return registry.metrics();
  };
}
