// The story of release-0.2.0.db in this folder, which the code of 0.2.0 as it was published (commit 9b93e41) wrote, and
// which is never changed. In a checkout of that commit, with this file copied to tests/release/write.test.ts:
//
//   WRITE_BUSY_DATABASE=release-0.2.0.db npx vitest run tests/release/write.test.ts
import { it } from 'vitest';
import { scratchFile } from '../support/database.ts';
import { slide, steady } from '../support/synthetic-market.ts';

export const KEY = { PORTFOLIO_ENCRYPTION_KEY: 'a made-up key for the release database' };
/** The Friday of the last check that 0.2.0 made. */
export const LAST_DAY = '2024-04-05';

const rising = (filed) => ({ statement: (year) => (year < 2023 ? { debt: 9e10 } : { filed }) });

/**
 * All made up. SINK loses A+ status in March 2024, and has it back by the end of June. RISE becomes A+ before the
 * upgrade, and LATE after it. The VIX jumps two trading days before the upgrade, and a regime is told on its third.
 */
export const MARKET = {
  stocks: {
    GOOD: {},
    SINK: { price: slide('2024-04-10', '2024-05-10', 0.8, slide('2024-03-01', '2024-04-01', -0.4, steady())) },
    RISE: rising('2024-03-04'),
    LATE: rising('2024-04-22'),
  },
  funds: { FUND: {} },
  coins: { BTC: {} },
  macro: { vix: (date) => (date >= '2024-04-04' && date < '2024-05-01' ? 40 : 18) },
};

const manager = (platform, space, channel) => ({
  platform,
  space: `${platform}:${space}`,
  channel: `${platform}:${space}:${channel}`,
  user: `${platform}:a`,
  private: false,
  isManager: async () => true,
});

/** Has criteria, both feeds and a weekly digest. Its last alert could not be sent. */
export const BUSY = manager('discord', 1, 1);
/** Has the default criteria, discoveries and a daily digest. It has heard everything. */
export const DAILY = manager('slack', 1, 1);
/** Takes both feeds and a digest, and is paused. */
export const PAUSED = manager('discord', 1, 2);

const COMMANDS = [
  [BUSY, '/criteria set min_roe=22% strict_curve=true regions=US,CH'],
  [BUSY, '/criteria set for=me currency=EUR'],
  [BUSY, '/watch add SINK GOOD FUND crypto:BTC'],
  [BUSY, '/alerts set mention=100000000000000042 regimes=true discoveries=true'],
  [BUSY, '/alerts set digest=weekly day=sunday time=17:30 timezone=Europe/Zurich'],
  [BUSY, '/portfolio import symbol,quantity,average_cost\nGOOD,12.5,101.25\nFUND,3,\nGONE,7,'],
  [DAILY, '/watch add SINK GOOD'],
  [DAILY, '/alerts set changes=any discoveries=true digest=daily time=19:30 timezone=America/New_York'],
  [DAILY, '/portfolio add crypto:BTC 0.25'],
  [PAUSED, '/watch add SINK'],
  [PAUSED, '/alerts set regimes=true discoveries=true digest=daily'],
  [PAUSED, '/alerts pause'],
];

/** These paths are those of 0.2.0. */
const released = (path) => import(/* @vite-ignore */ `${import.meta.dirname}/../../${path}.ts`);

if (process.env.WRITE_BUSY_DATABASE) {
  it('writes the database', async () => {
    const { watching } = await released('tests/alerts/watching');
    const { queueDigests } = await released('src/alerts/digest');
    const { OutboxSender } = await released('src/alerts/outbox-sender');
    const { recordCalls } = await released('src/backtest/record');
    const { backUp } = await released('src/store/backup');
    const database = scratchFile();
    const { say, check, services, clock } = await watching(MARKET, { ...KEY, DISCOVERY_DATABASE_URL: database });
    for (const [scope, command] of COMMANDS) {
      const { error } = await say(command, scope);
      if (error) throw new Error(`${command}: ${error}`);
    }
    await recordCalls(services, (await say('/discover stock')).result.screens);
    const send = async ({ channel, notice }) =>
      channel === BUSY.channel && notice.alerts?.some(({ kind }) => kind === 'a_plus_lost') && notice.kind === 'alerts'
        ? { kind: 'retry', reason: 'HTTP 503' }
        : { kind: 'sent' };
    for (const day of ['2024-02-29', '2024-03-04', '2024-04-04', LAST_DAY]) {
      clock.now = Date.parse(`${day}T22:00:00Z`);
      await queueDigests(services.store, clock.now);
      await check(day);
      clock.now = Date.parse(`${day}T23:30:00Z`);
      await queueDigests(services.store, clock.now);
      await new OutboxSender(services, { discord: send, slack: send }).flush();
    }
    await backUp(database, process.env.WRITE_BUSY_DATABASE);
  });
}
