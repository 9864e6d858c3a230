import { sql } from 'kysely';
import type { Services } from '../../core/services.ts';
import { type JobStatus, jobStatuses } from '../../features/alerts/job-status.ts';
import { keyFault, lockedOwners } from '../../features/portfolio/key.ts';
import { isFuture } from '../../lib/dates.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { listed, plural, showAge } from '../../lib/format.ts';
import { isDamaged } from '../../runtime/database-failure.ts';
import { obstacleIn } from '../../store/access.ts';
import { causeOf, isPostgres, showLocation } from '../../store/engine.ts';

async function damageIn({ store }: Services): Promise<string | undefined> {
  try {
    const { rows } = await sql<{ quick_check: string }>`pragma quick_check(1)`.execute(store.db);
    return rows[0]?.quick_check === 'ok' ? undefined : rows[0]?.quick_check;
  } catch (error) {
    if (isDamaged(error)) return causeOf(error);
    throw error;
  }
}

async function describePostgres({ store }: Services): Promise<string> {
  const { rows } = await sql<{ ssl: boolean }>`select ssl from pg_stat_ssl where pid = pg_backend_pid()`.execute(
    store.db,
  );
  return `answers ${rows[0]?.ssl ? 'over' : 'without'} TLS, and can be written`;
}

export async function checkDatabase(services: Services): Promise<Diagnostic[]> {
  const { store, config } = services;
  const subject = `Database: ${showLocation(config.database)}`;
  const damage = isPostgres(config.database) ? undefined : await damageIn(services);
  if (damage)
    return [
      {
        status: 'fail',
        text: `${subject} is damaged (${damage}).`,
        fix: 'Stop the bot, and run aplus restore BACKUP --replace.',
      },
    ];
  const obstacle = await obstacleIn(store, config.database);
  if (obstacle) return [{ status: 'fail', text: `${subject} answers. ${obstacle.text}`, fix: obstacle.fix }];
  const state = isPostgres(config.database) ? await describePostgres(services) : 'is sound, and can be written';
  return [{ status: 'ok', text: `${subject} ${state}.` }];
}

export async function checkKey(services: Services): Promise<Diagnostic[]> {
  const { store, vault } = services;
  const fault = await keyFault(services);
  if (fault) return [{ status: 'fail', text: `Portfolios: ${fault.text}`, fix: fault.fix }];
  if (!vault.hasKey) {
    const fix = 'Set PORTFOLIO_ENCRYPTION_KEY, the same on every replica.';
    return [{ status: 'warn', text: 'Portfolios: there is no key, so /portfolio is off.', fix }];
  }
  const locked = (await lockedOwners(services)).length;
  if (locked > 0)
    return [
      {
        status: 'warn',
        text: `Portfolios: ${plural(locked, 'portfolio is', 'portfolios are')} locked under an earlier key.`,
        fix: 'If that key turns up, run aplus key recover FILE.',
      },
    ];
  return (await store.portfolios.any()) ? [{ status: 'ok', text: 'Portfolios: the key opens them.' }] : [];
}

export async function checkJobs(services: Services): Promise<Diagnostic[]> {
  const jobs = await jobStatuses(services);
  const ago = (time: number): string =>
    isFuture(time, services.now()) ? 'before the clock was set back' : `${showAge(services.now() - time)} ago`;
  const finish = ({ name, finishedAt }: JobStatus): string => `${name} ${finishedAt ? ago(finishedAt) : 'never'}`;
  const failures = jobs.flatMap(({ name, failure, late }): Diagnostic[] =>
    failure
      ? [
          {
            status: late ? 'fail' : 'warn',
            text: `Job ${name}: it failed ${ago(failure.at)}: ${failure.cause}`,
            publicText: `Job ${name}: it failed ${ago(failure.at)}.`,
            fix: "The bot's log has the details.",
          },
        ]
      : [],
  );
  if (jobs.every(({ finishedAt }) => !finishedAt))
    return failures.length > 0
      ? failures
      : [{ status: 'ok', text: 'Jobs: none has finished yet. A running bot starts them.' }];
  const text = `Jobs last finished: ${jobs.map(finish).join(', ')}.`;
  // A job that has never finished is not late where only aplus monitor --once is used.
  const late = jobs.filter((job) => job.late && job.finishedAt).map(({ name }) => name);
  if (late.length === 0) return [{ status: 'ok', text }, ...failures];
  const fix = `${listed(late)} should have run since. Start the bot, or read its log if it is running.`;
  return [{ status: 'warn', text, fix: `The ${late.length > 1 ? 'jobs' : 'job'} ${fix}` }, ...failures];
}
