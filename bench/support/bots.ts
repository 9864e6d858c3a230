import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, vi } from 'vitest';
import { fakeDiscord } from '../../tests/fakes/discord/driver.ts';
import { fakeSlack } from '../../tests/fakes/slack/driver.ts';
import { startAplus } from '../../tests/support/cli.ts';
import { platformFake } from '../../tests/support/platforms.ts';
import { benchEnv } from './app.ts';

const PATIENCE = { timeout: 120_000, interval: 50 };
/** On Discord a card is a container, and a line of progress is not. */
const CONTAINER = 17;
let sent = 0;

/** Many users and channels, so that no rate limit is met. */
export const someone = () => ({ user: `user${++sent % 5000}`, channel: `room${sent % 200}` });

/** The built bot in a process of its own, with both platforms on fakes. */
export async function runningBot(settings = {}) {
  const listeners = new Map();
  const heard = (event) => listeners.get(event)?.();
  const discord = await platformFake(fakeDiscord);
  const slack = await platformFake(() =>
    fakeSlack({ record: false, onWrite: (event, text) => text.startsWith('⏳') || heard(event) }),
  );
  discord.record(false);
  discord.onRequest(
    ({ call, body }) =>
      call.startsWith('PATCH') && body.components.at(-1).type === CONTAINER && heard(/token-(\d+)/.exec(call)?.[1]),
  );
  const env = { ...benchEnv(), ...discord.env, ...slack.env, DISCOVERY_LOG_LEVEL: 'info', ...settings };
  const { child, output } = startAplus([], { env });
  onTestFinished(() => void child.kill('SIGKILL'));
  await Promise.all([discord.ready(), slack.ready()]);
  await vi.waitFor(() => expect(output.stderr).toContain('Discord: connected'), PATIENCE);

  /** Resolves with the milliseconds from the event to each of the first `writes` versions of its card. */
  async function cardTimes(platform, [name, options], writes = 1) {
    const started = performance.now();
    const exchange = await platform.command(name, options, someone());
    const [event, times] = [exchange.id ?? exchange.event, []];
    const patience = new AbortController();
    const late = sleep(PATIENCE.timeout, undefined, patience).then(() =>
      expect.fail(`No answer to /${name} ${JSON.stringify(options)}`),
    );
    const written = new Promise((done) =>
      listeners.set(event, () => times.push(performance.now() - started) === writes && done()),
    );
    await Promise.race([written, late]);
    patience.abort();
    listeners.delete(event);
    return { times, exchange };
  }

  function hasRefreshed() {
    const file = new Sqlite(env.DISCOVERY_DATABASE_URL, { readonly: true });
    const row = file.prepare("select 1 from states where key = 'job:refresh'").get();
    file.close();
    return row !== undefined;
  }
  const refreshed = () => vi.waitFor(() => expect(hasRefreshed()).toBe(true), PATIENCE);
  return { child, discord, slack, cardTimes, hasRefreshed, refreshed };
}
