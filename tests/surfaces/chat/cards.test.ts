import { expect, it } from 'vitest';
import { discoveryCard } from '../../../src/features/discover/card.ts';
import { scoreCard } from '../../../src/features/score/card.ts';
import { forMembers, operatorLog } from '../../../src/market/operator-notes.ts';
import { plainText, testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const DISCORD = { platform: 'discord', private: false };
const BAD_ROW = 'Skipped stock/statements.csv line 1360: debt: -1 is below zero.';
const FRED =
  'FRED: This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of St. Louis';

it.each(['discord', 'terminal'])(
  'keeps a score to 700 characters on %s, whatever it must warn of',
  async (platform) => {
    const { result } = await (await testApp()).say('/score BRK.B');
    const { snapshot, graded, macro, origin } = result.assessment;
    const assessment = {
      ...result.assessment,
      snapshot: { ...snapshot, asset: { ...snapshot.asset, name: 'Long '.repeat(60) } },
      graded: { ...graded, doubts: ['two sources disagree '.repeat(30)] },
      macro: { ...macro, sources: [{ name: FRED, what: 'market indicators' }] },
      origin: { ...origin, warnings: ['These results are 3 hours old. '.repeat(20)] },
    };
    const text = plainText(scoreCard({ assessment }, { scope: { platform } }));
    expect(text.length).toBeLessThanOrEqual(700);
    for (const part of ['not live', 'Provisional: two', 'These results', FRED]) expect(text).toContain(part);
  },
);

it('says each figure of a score once, and has the rest behind its menu', async () => {
  const { say } = await testApp();
  const { text, card } = await say('/score AAPL', DISCORD);
  expect(text.match(/151\.9%/g)).toHaveLength(1);
  expect(text).toContain('Debt to equity of 1.06');
  expect(text).not.toMatch(/Criteria|Regime|Confidence/);
  expect(card.menu.options.every(({ inPlace }) => inPlace)).toBe(true);
  const views = await Promise.all(card.menu.options.map(({ command }) => say(command, DISCORD)));
  const rest = views.map((view) => view.text).join('\n');
  for (const part of ['What would make it A+', 'Criteria', 'Risk (high is safe)']) expect(rest).toContain(part);
});

it("shows the day's change from the last two closes", async () => {
  const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks: { GOOD: {} } })));
  const { card, json, result } = await say('/score GOOD', DISCORD);
  const { values } = (await services.market.prices(result.assessment.snapshot.asset, {})).closes;
  expect(json.day_change).toBeCloseTo(values.at(-1) / values.at(-2) - 1, 5);
  expect(card.subtitle).toMatch(/% on the day$/);
});

it.each(['/discover', '/discover stock min_roe=25% sector="information tech"', '/compare AAPL BTC VOO'])(
  'answers %s with a table, one menu and a way to the details',
  async (command) => {
    const { say } = await testApp();
    const { card, json } = await say(command, DISCORD);
    expect(card.table.rows.length).toBeLessThanOrEqual(7);
    expect(card.menu.options.map(({ label }) => label)).toEqual(card.table.rows.map(([{ text }]) => text));
    const details = await say(card.buttons[0].command, DISCORD);
    expect([details.card.title, details.json.total_passed]).toEqual([card.title, json.total_passed]);
    expect(details.text.length).toBeGreaterThan(plainText(card).length);
  },
);

it('keeps a skipped row from members, logs it once, and still tells them of old data', async () => {
  const warnings = [BAD_ROW, 'Yahoo Finance is down. Set ALPACA_API_KEY for a second source.'];
  const { result } = await (await testApp()).say('/discover stock');
  const screens = result.screens.map((screen) => ({ ...screen, origin: { provider: 'files', warnings } }));
  const textOn = (platform) => plainText(discoveryCard({ ...result, screens }, { scope: { platform } }));
  expect(textOn('slack')).not.toMatch(/statements\.csv|ALPACA/);
  expect(textOn('terminal')).toContain(BAD_ROW);
  expect(forMembers(warnings)).toEqual(['Yahoo Finance is down.']);
  const logged = [];
  operatorLog({ info: ({ warning }) => logged.push(warning) })([BAD_ROW, BAD_ROW, 'Yahoo Finance is down.']);
  expect(logged).toEqual([BAD_ROW]);
});

it.each([
  ['discord', '/discover type:stock sector:tech criteria:min_roe=25%'],
  ['slack', '/discover stock min_roe=25% sector=tech'],
])('gives help in private, with examples as %s writes them', async (platform, example) => {
  const { say } = await testApp();
  const help = await say('/help', { platform, private: false });
  expect(help.private).toBe(true);
  for (const { command } of help.card.menu.options) expect((await say(command, { platform })).error).toBeUndefined();
  expect((await say('/help discover', { platform })).text.replace(/ +/g, ' ')).toContain(example);
});
