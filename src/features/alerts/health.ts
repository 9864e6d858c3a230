import { TERMINAL } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { MINUTE_MS } from '../../lib/dates.ts';
import { listed, showAge } from '../../lib/format.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { obstacleIn } from '../../store/access.ts';
import { GRACE_MS, type JobStatus, jobStatuses } from './job-status.ts';
import { unpricedAtLastCheck } from './last-check.ts';

/** Retries after a short outage, and an alert to thousands of channels, are done well within this time. */
const DELIVERY_MS = 10 * MINUTE_MS;

/** What alerts depend on: a write succeeds, checks run on time, they have fresh prices, and messages leave. */
export const OUTCOMES = ['write', 'check', 'prices', 'delivery'] as const;

interface Problem {
  outcome: (typeof OUTCOMES)[number];
  /** A sentence. It is served without a token, so it names no user, asset, address or error. */
  text: string;
  /** More for members and the operator: the cause, or what to do. */
  detail?: string;
  /** The types of asset that it silences, if not all. */
  types?: string[];
}

export interface Health {
  jobs: JobStatus[];
  /** None means that alerts work. */
  problems: Problem[];
}

interface Viewpoint {
  /** When this process started, if it is one that runs the checks. */
  startedAt?: number;
  /** Only this channel's messages count. */
  channel?: string;
}

function checkProblem({ now }: Services, jobs: readonly JobStatus[], { startedAt }: Viewpoint): Problem | undefined {
  const { late, failure, finishedAt = startedAt } = jobs.find(({ name }) => name === 'monitor') ?? {};
  if (failure) return { outcome: 'check', text: 'The last check failed.', detail: 'aplus doctor names the cause.' };
  // After downtime every job is late, and a process that has just started has yet to catch up.
  const isStarting = startedAt !== undefined && Math.abs(now() - startedAt) <= GRACE_MS;
  if (!late || isStarting || finishedAt === undefined) return undefined;
  return {
    outcome: 'check',
    text:
      finishedAt > now()
        ? 'No check has finished since the clock was set back.'
        : `Checks have stopped: none has finished for ${showAge(now() - finishedAt)}.`,
    detail: 'A running bot makes them, and so does aplus monitor --once.',
  };
}

async function priceProblem({ store }: Services): Promise<Problem | undefined> {
  const unpriced = await unpricedAtLastCheck(store);
  const types = ASSET_TYPES.filter(({ name }) => name in unpriced);
  if (!types[0]) return undefined;
  return {
    outcome: 'prices',
    text: `The last check had no fresh prices for ${listed(types.map(({ labels }) => labels[1]))}.`,
    detail: `Of one it says: ${unpriced[types[0].name]?.replace(/\.$/, '')}.`,
    types: types.map(({ name }) => name),
  };
}

/** Messages for the terminal wait for `aplus monitor --once`, and those for a platform with no token wait for one. */
async function deliveryProblem({ store, config, now }: Services, { channel }: Viewpoint): Promise<Problem | undefined> {
  if (channel === TERMINAL.channel) return undefined;
  const platforms = [...(config.DISCORD_TOKEN ? ['discord'] : []), ...(config.SLACK_BOT_TOKEN ? ['slack'] : [])];
  const age = now() - ((await store.outbox.oldestSendable({ platforms, channel })) ?? now());
  if (age <= DELIVERY_MS) return undefined;
  return {
    outcome: 'delivery',
    text: `A message has waited ${showAge(age)} to be sent.`,
    detail: "It is still being tried, and the bot's log has the cause.",
  };
}

/**
 * Whether alerts work, judged by what came of the work and not by its parts, so that a cause that nobody foresaw shows
 * too. `/readyz`, the metrics, `/alerts` and `aplus doctor` all ask this. It rejects if the database does not answer.
 */
export async function healthOf(services: Services, viewpoint: Viewpoint = {}): Promise<Health> {
  const obstacle = await obstacleIn(services.store, services.config.database);
  const jobs = await jobStatuses(services);
  const problems: (Problem | undefined)[] = [
    obstacle && { outcome: 'write', text: obstacle.text },
    checkProblem(services, jobs, viewpoint),
    await priceProblem(services),
    await deliveryProblem(services, viewpoint),
  ];
  return { jobs, problems: problems.filter((problem) => problem !== undefined) };
}
