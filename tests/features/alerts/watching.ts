import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { slide, syntheticMarket } from '../../support/synthetic-market.ts';

export const BEFORE = '2024-02-29';
export const AFTER = '2024-04-05';
/** A firm A+ on `BEFORE`, and well below the line on `AFTER`. */
export const SINKING = { price: slide('2024-03-01', '2024-04-01', -0.4) };

/** A member of a synthetic space who is no manager. */
export const member = ({ platform = 'discord', space = '1', channel = '1', user = 'a', manager = false } = {}) => ({
  platform,
  space: `${platform}:${space}`,
  channel: `${platform}:${space}:${channel}`,
  user: `${platform}:${user}`,
  private: false,
  isManager: async () => manager,
});

/** The app on a synthetic market, with commands run as of `BEFORE`. */
export async function watching(market = { stocks: { GOOD: {}, SINK: SINKING } }, env = {}, outside = {}) {
  const clock = { now: Date.parse(`${BEFORE}T23:00:00Z`) };
  const app = await testApp(
    { ...filesEnv(syntheticMarket(market)), ...env },
    { now: () => clock.now, asOf: BEFORE, ...outside },
  );
  const { services } = app;
  /** Takes a channel's messages out of the outbox. */
  async function notices({ channel } = { channel: 'terminal' }) {
    const rows = await services.store.outbox.all(channel);
    for (const { id } of rows) await services.store.outbox.remove(id);
    return rows.map((row) => JSON.parse(row.notice));
  }
  return {
    ...app,
    clock,
    notices,
    async check(asOf) {
      clock.now = Date.parse(`${asOf}T23:00:00Z`);
      const summary = await checkWatches(services, { asOf });
      return { ...summary, messages: summary.messages + (await checkTriggers(services, 'feeds', { asOf })).length };
    },
    heard: async (scope) =>
      (await notices(scope)).flatMap(({ alerts }) =>
        alerts.map(({ kind, asset }) => `${asset?.symbol ?? 'market'} ${kind}`),
      ),
    listed: async (scope) =>
      (await app.say('/watch list', scope)).result.entries.map(({ asset }) => asset.symbol).sort(),
  };
}
