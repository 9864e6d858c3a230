import { describe, expect, it } from 'vitest';
import { AFTER, BEFORE, member, watching } from './watching.ts';

describe('the feeds', () => {
  it('tell of a regime on its third trading day, and not of a shorter spell', async () => {
    const vix = (date) => (date >= '2024-03-01' && date !== '2024-03-05' ? 40 : 18);
    const { say, check, heard } = await watching({ stocks: { GOOD: {} }, macro: { vix } });
    await say('/alerts set regimes=true');
    await say('/watch add GOOD', member());
    await check(BEFORE);
    const told = [];
    for (const day of ['01', '02', '03', '04', '05', '06', '07', '07', '08', '11']) {
      await check(`2024-03-${day}`);
      told.push(...(await heard()).map((alert) => `${day} ${alert}`));
    }
    expect(told).toEqual(['08 market regime_changed']);
    expect(await heard(member())).not.toContain('market regime_changed');
  });

  it('tell of a new A+ asset once, only where asked, and not twice where it is watched', async () => {
    const RISE = { statement: (year) => (year < 2023 ? { debt: 9e10 } : { filed: '2024-03-15' }) };
    const { say, check, heard } = await watching({ stocks: { GOOD: {}, RISE } });
    const [taker, watcher, paused, other] = ['1', '2', '3', '4'].map((channel) => member({ channel, manager: true }));
    for (const scope of [taker, watcher, paused]) await say('/alerts set discoveries=true', scope);
    await say('/alerts pause', paused);
    await say('/watch add RISE', watcher);
    await say('/watch add GOOD', other);
    for (const date of [BEFORE, AFTER, AFTER, '2024-04-08']) await check(date);
    expect(await Promise.all([taker, watcher, paused, other].map(heard))).toEqual([
      ['RISE a_plus_discovered'],
      ['RISE a_plus_gained'],
      [],
      [],
    ]);
  });
});
