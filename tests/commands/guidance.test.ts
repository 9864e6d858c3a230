import { expect, it } from 'vitest';
import { COMMANDS } from '../../commands/index.ts';
import { complete } from '../../src/surfaces/terminal/terminal.ts';
import { testApp } from '../support/chat.ts';

it.each([
  ['/score aapl msft', '/score takes one asset. Did you mean /compare AAPL MSFT?'],
  ['/score apple vs nvidia', 'Did you mean /compare AAPL NVDA?'],
  ['/score aapl details', 'Did you mean /score AAPL details=true?'],
  ['/score aapl zzzz', 'Check the spelling'],
])('answers "%s" with what to type', async (line, advice) => {
  expect((await (await testApp()).say(line)).error).toContain(advice);
});

it.each([
  ['google', 'Alphabet'],
  ['Facebook', 'Meta Platforms'],
])('finds %s under its present name', async (typed, name) => {
  expect((await (await testApp()).say(`/score ${typed}`)).json.name).toContain(name);
});

it('tells of a cost that an addition could not keep, and what it was', async () => {
  const { say } = await testApp();
  await say('/portfolio add AAPL 10 cost=180');
  const { text } = await say('/portfolio add AAPL 5');
  expect(text).toContain('You had 10, and now have 15.');
  expect(text).toContain('no average cost, since only 10 at 180 had one');
});

it("averages a cost in the asset's own currency, whether or not it is named", async () => {
  const { say } = await testApp();
  await say('/portfolio add AAPL 10 cost=180');
  const { json } = await say('/portfolio add AAPL 10 cost=$200');
  expect(json.holdings).toMatchObject([{ quantity: 20, average_cost: 190, cost_currency: 'USD' }]);
  expect((await say('/portfolio add AAPL 1 cost=170EUR')).text).toContain(
    '20 at 190 USD and 1 at 170 EUR are in different currencies',
  );
});

it("says in private, and only there, that one's own criteria outlast a reset of everyone's", async () => {
  const { say } = await testApp();
  await say('/criteria set min_roe=25% for=me');
  expect((await say('/criteria reset')).text).toContain('/criteria reset for=me');
  expect((await say('/criteria show', { private: false })).text).not.toContain('for=me');
  await say('/criteria reset min_roe for=me');
  expect((await say('/criteria show')).text).not.toContain('for=me');
});

it('names the best firm grade when a provisional one leads a comparison', async () => {
  const { say } = await testApp();
  const [provisional, firm] = await Promise.all([say('/score BRK.B'), say('/score STX')]);
  expect([provisional.json.provisional, firm.json.provisional]).toEqual([true, false]);
  expect((await say('/compare STX BRK.B')).text).toMatch(/BRK.B leads.*The best firm one is STX/s);
  expect((await say('/compare STX AAPL')).text).not.toContain('best firm');
});

it('says that a region does not narrow coins', async () => {
  const { say } = await testApp();
  expect((await say('/discover all region=US')).text).toMatch(/^Coins have no region/m);
  expect((await say('/discover stock region=US')).text).not.toContain('no region');
});

it('names a limit that lists every A+ asset', async () => {
  const { say } = await testApp();
  const [, limit] = /Add (limit=\d+)/.exec((await say('/discover etf')).text);
  expect((await say(`/discover etf ${limit}`)).text).not.toMatch(/Add limit|\(best/);
});

it('leaves fees and concentration off a portfolio until they mean something', async () => {
  const { say } = await testApp();
  await say('/portfolio add AAPL 1');
  expect((await say('/portfolio')).text).not.toMatch(/fund fees|Concentration/);
  await say('/portfolio add VOO 1');
  expect((await say('/portfolio')).text).toMatch(/fund fees: .*\nConcentration: the largest is [\d.]+%, like/);
});

it('shows a member a few commands first, and every command and subcommand one step away', async () => {
  const { say } = await testApp();
  const shown = async (call) =>
    (await say(call, { platform: 'discord' })).card.sections[0].rows.map(({ command }) => command);
  expect((await shown('/help')).length).toBeLessThan(10);
  expect((await shown('/help all')).map((call) => call.split(' ')[0])).toEqual(COMMANDS.map(({ name }) => name));
  expect(await shown('/help alerts')).toEqual(expect.arrayContaining(['alerts add', 'alerts schedule', 'alerts test']));
  const { card, text } = await say('/help portfolio', { platform: 'slack' });
  expect(text).not.toContain('cost:');
  expect(card.menu.options.map(({ command }) => command)).toContain('/help portfolio add');
});

it('gives help on one subcommand alone', async () => {
  const { say } = await testApp();
  const { text } = await say('/help portfolio add');
  expect(text).toContain('cost:');
  expect(text).not.toContain('/portfolio delete');
  expect((await say('/help criteria set')).text).toContain('home_region:');
});

it.each([
  ['/SC', ['/SCore ']],
  ['/score nvd', ['nvda ']],
  ['/score NVD', ['NVDA ']],
  ['/watch ADD NVD', ['NVDA ']],
  ['/help gr', ['grades ']],
  ['/criteria set currency=e', ['currency=eur ']],
])('completes "%s" in the terminal', async (line, expected) => {
  const { services } = await testApp();
  expect((await complete(services.market, line))[0]).toEqual(expected);
});
