import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { datesOf, replay } from '../../src/features/alerts/grade-history.ts';
import { checkWatches } from '../../src/features/alerts/monitor.ts';
import { OutboxSender } from '../../src/features/alerts/outbox-sender.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { gradeReading } from '../../src/screening/assess.ts';
import { sendersFor } from '../../src/surfaces/chat/senders.ts';
import { aplus, ROOT } from '../support/cli.ts';
import { filesEnv, scratchFolder, testServices } from '../support/context.ts';
import { answer, connectedApp, PLATFORMS, platformFake } from '../support/platforms.ts';
import { describeWithRealData, shared } from './shared.ts';

const MARKET = filesEnv(shared('market'));
const FROM = '2020-01-01';

/** How many of one stock's changes the next change undid within five trading days. */
function reversals(changes, dates) {
  const days = changes.map(({ date }) => dates.indexOf(date));
  return days.filter((day, i) => days[i + 1] - day <= 5).length;
}

/**
 * Whether a stock's statements ever allow A+. The fundamental score weighs over 0.32 in any regime, so below 0.84
 * it holds the total under 0.95. No regime raises it, and only a filing moves it, so halving finds each of its values.
 */
function couldBeAPlus({ at }, dates, settings) {
  const days = dates.filter((date) => date >= FROM);
  const inCalm = (day) => {
    const reading = at(days[day]);
    const graded = reading && gradeReading({ ...reading, macro: { ...reading.macro, indicators: {} } }, settings);
    const { revenue, roe, debt_to_equity } = reading?.snapshot.figures ?? {};
    return { day, filing: [revenue, roe, debt_to_equity].join(), score: graded?.components?.fundamental ?? 0 };
  };
  const within = (first, last) => {
    if (Math.max(first.score, last.score) >= 0.84) return true;
    if (last.day - first.day <= (first.filing === last.filing ? 120 : 1)) return false;
    const middle = inCalm((first.day + last.day) >> 1);
    return within(first, middle) || within(middle, last);
  };
  return within(inCalm(0), inCalm(days.length - 1));
}

describeWithRealData('Alerts on the real market', () => {
  it('sends at most half as many alerts as every crossing, and under 10% are reversed within five days', async () => {
    const { market, config } = await testServices(MARKET);
    const { snapshots } = await market.universe(typeNamed('stock'), {});
    const total = { crossings: 0, crossingsReversed: 0, alerts: 0, alertsReversed: 0 };
    for (const { asset } of snapshots) {
      const timeline = await market.timeline(asset, {});
      const dates = timeline && datesOf(timeline);
      if (!timeline || !couldBeAPlus(timeline, dates, config.settings)) continue;
      const { points, changes } = await replay(asset, timeline, config.settings, FROM, dates.at(-1));
      const crossings = points.filter(({ grade }, i) => i > 0 && (grade === 'A+') !== (points[i - 1].grade === 'A+'));
      total.crossings += crossings.length;
      total.crossingsReversed += reversals(crossings, dates);
      total.alerts += changes.length;
      total.alertsReversed += reversals(changes, dates);
    }

    expect(snapshots).toHaveLength(503);
    expect(total.alerts).toBeLessThanOrEqual(total.crossings / 2);
    expect(total.alertsReversed / total.alerts).toBeLessThan(0.1);
    const manual = readFileSync(join(ROOT, 'docs/evidence.md'), 'utf8').replace(/\s+/g, ' ');
    expect(manual).toContain(`crossing gave ${total.crossings} alerts, of which ${total.crossingsReversed} were`);
    expect(manual).toContain(`gave ${total.alerts} alerts, of which ${total.alertsReversed} were`);
  });

  it("tells of GOOGL's loss once, and of its return, on the command line", async () => {
    const env = { ...MARKET, DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db') };
    const json = async (args) => {
      const { stdout, stderr, code } = await aplus(`${args} --json`, { env });
      expect({ stderr, code }).toEqual({ stderr: '', code: 0 });
      return JSON.parse(stdout);
    };

    expect((await json('watch add GOOGL --as-of 2025-01-10')).added).toMatchObject([{ a_plus_status: true }]);
    const lost = await json('monitor --once --as-of 2025-04-08');
    expect(lost).toMatchObject([{ symbol: 'GOOGL', kind: 'a_plus_lost', date: '2025-04-08', from_grade: 'A+' }]);
    expect(lost[0].reasons).toContainEqual(expect.stringMatching(/\d.* → .*\d/));
    expect(lost[0].reasons).toContainEqual(expect.stringMatching(/high volatility/i));
    expect(await json('monitor --once --as-of 2025-04-08')).toEqual([]);
    expect(await json('monitor --once --as-of 2025-10-01')).toMatchObject([
      { symbol: 'GOOGL', kind: 'a_plus_gained', to_grade: 'A+' },
    ]);
    expect((await json('history GOOGL')).changes.map(({ kind }) => kind)).toEqual(['a_plus_lost', 'a_plus_gained']);
  }, 180_000);

  it.each(PLATFORMS)('tells the same story on %s, after /watch add or the Watch button', async (_, make) => {
    const fake = await platformFake(make);
    const { services, adapters } = await connectedApp(fake, MARKET, { asOf: '2025-01-10' });
    const outboxSender = new OutboxSender(services, sendersFor(await adapters(), services));
    await answer(fake.command('watch add', { symbols: 'GOOGL' }, { channel: 'typed' }), 'GOOGL');
    const card = await answer(fake.command('score', { symbol: 'GOOGL' }, { channel: 'pressed' }), 'GOOGL', {
      picture: true,
    });
    await answer(
      fake.press(
        card,
        card.buttons.find((label) => label.startsWith('Watch')),
      ),
      'Now watching GOOGL',
    );
    const before = { typed: fake.posts('typed').length, pressed: fake.posts('pressed').length };

    for (const asOf of ['2025-04-08', '2025-04-08', '2025-10-01']) {
      await checkWatches(services, { asOf });
      await outboxSender.flush();
    }

    for (const [channel, count] of Object.entries(before)) {
      expect(fake.posts(channel).slice(count)).toMatchObject([
        { text: expect.stringMatching(/GOOGL lost A\+ status.*high volatility/is), private: false },
        { text: expect.stringContaining('GOOGL gained A+ status'), private: false },
      ]);
    }
    expect(fake.posts('general')).toEqual([]);
  });
});
