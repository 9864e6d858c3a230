import { expect, it, vi } from 'vitest';
import { runBackground } from '../../src/jobs/background.ts';
import { runIfDue, runSchedule } from '../../src/jobs/schedule.ts';
import { DatabaseDown } from '../../src/runtime/database-failure.ts';
import { AFTER, watching } from '../features/alerts/watching.ts';
import { AFTER_FALL, BEFORE_FALL, watchingBot } from '../features/alerts/watching-bot.ts';
import { testServices } from '../support/context.ts';
import { eventually, PLATFORMS } from '../support/platforms.ts';

const HOUR = 3_600_000;

async function hourlyJob() {
  let time = Date.UTC(2024, 0, 1);
  const services = await testServices({}, { now: () => time });
  const job = { name: 'hourly', everyMinutes: 60, run: vi.fn(async () => {}) };
  const runsAfter = async (ms) => {
    time += ms;
    await runIfDue(services, job, new AbortController().signal);
    return job.run.mock.calls.length;
  };
  return { job, runsAfter };
}

it('runs a job at once, then each period, and only once for a long downtime', async () => {
  const { runsAfter } = await hourlyJob();
  expect(await runsAfter(0)).toBe(1);
  expect(await runsAfter(HOUR - 1)).toBe(1);
  expect(await runsAfter(1)).toBe(2);
  expect(await runsAfter(72 * HOUR)).toBe(3);
  expect(await runsAfter(0)).toBe(3);
});

it('keeps a job due until a run of it finishes', async () => {
  const { job, runsAfter } = await hourlyJob();
  job.run.mockRejectedValueOnce(new Error('broken'));
  await expect(runsAfter(0)).rejects.toThrow('broken');
  expect(await runsAfter(0)).toBe(2);
});

it('fails a check during which the database went away, so that it is tried again soon', async () => {
  const { say, check, services } = await watching();
  await say('/watch add SINK');
  vi.spyOn(services.market, 'read').mockRejectedValueOnce(new DatabaseDown('connection lost'));
  await expect(check(AFTER)).rejects.toThrow('connection lost');
});

it('does not stall when the clock is set back', async () => {
  const { runsAfter } = await hourlyJob();
  await runsAfter(0);
  expect(await runsAfter(-24 * HOUR)).toBe(2);
});

it('runs a job while another is slow and a third fails', async () => {
  const stopping = new AbortController();
  const slow = (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve));
  const fine = vi.fn(async () => {});
  const jobs = [slow, () => Promise.reject(new Error('broken')), fine];
  const running = runSchedule(
    await testServices(),
    jobs.map((run, i) => ({ name: `job ${i}`, everyMinutes: 1, run })),
    stopping.signal,
  );
  await eventually(() => expect(fine).toHaveBeenCalledOnce());
  stopping.abort();
  await running;
});

it.each(PLATFORMS)('tells a %s channel, as it starts, what changed while it was down', async (_, make) => {
  const bot = await watchingBot(make);
  const runUntil = async (asOf, check) => {
    const stopping = new AbortController();
    const running = runBackground(bot.services, bot.senders, stopping.signal, asOf);
    await eventually(check).finally(() => stopping.abort());
    await running;
  };
  await runUntil(BEFORE_FALL, async () => expect(await bot.services.store.states.get('job:monitor')).toBeDefined());
  await bot.stop();
  expect(bot.alerts()).toEqual([]);

  bot.time += 61 * 24 * HOUR;
  await bot.start();
  await runUntil(AFTER_FALL, () => expect(bot.alerts()).toHaveLength(1));
});
