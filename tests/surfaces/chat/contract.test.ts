import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { COMMANDS } from '../../../commands/index.ts';
import { StarterProvider } from '../../../src/market/providers/starter.ts';
import { fakeOpenAi } from '../../fakes/openai.ts';
import { filesEnv, scratchFolder } from '../../support/context.ts';
import { answer, connectedApp, eventually, PLATFORMS, platformFake, replies } from '../../support/platforms.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

/** Every action, in an order in which each has something to work on: its options, and words of its reply. */
const CALLS = [
  ['score', { symbol: 'aapl' }, 'AAPL: A-', 'with a chart'],
  ['discover', { type: 'stock', criteria: 'min_roe=25%' }, 'Filters: min_roe=25%'],
  ['compare', { symbols: 'AAPL NVDA' }, 'NVDA leads'],
  ['price', { symbol: 'AAPL' }, 'AAPL: $'],
  ['chart', { symbol: 'AAPL' }, 'AAPL: $'],
  ['market', {}, 'Market on'],
  ['regime', {}, 'Regime: bull market', 'with a chart'],
  ['ask', { question: 'what now?' }, 'Which asset or list'],
  ['watch add', { symbols: 'NVDA VOO' }, 'Now watching NVDA and VOO'],
  ['watch remove', { symbols: 'VOO' }, 'No longer watching VOO'],
  ['watch list', {}, '1 asset watched'],
  ['alerts add', { subject: 'NVDA', where: 'price<100' }, 'only built-in figures'],
  ['alerts pause', {}, 'Alerts are paused'],
  ['alerts resume', {}, 'Alerts are on'],
  ['alerts set', { digest: 'daily', timezone: 'Europe/Zurich' }, 'daily at 08:00'],
  ['alerts show', {}, 'daily at 08:00'],
  ['alerts schedule', { command: '/regime' }, 'Scheduled: /regime'],
  ['alerts list', {}, 'The digest, daily'],
  ['alerts remove', { id: 'digest' }, 'Removed digest'],
  ['alerts test', {}, 'on its way'],
  ['history', { symbol: 'NVDA' }, 'no firm past grades'],
  ['criteria set', { criteria: 'min_roe=25%', currency: 'EUR' }, 'min_roe=25% (chosen)'],
  ['criteria show', {}, 'currency=EUR (chosen)'],
  ['criteria reset', {}, 'min_roe=20%'],
  ['portfolio import', {}, 'a CSV or .xlsx file'],
  ['portfolio add', { symbol: 'MCD', quantity: '10' }, 'Added to your portfolio'],
  ['portfolio show', {}, 'Your portfolio: C+'],
  ['portfolio improve', {}, 'No like-for-like A+ replacement'],
  ['portfolio summary', {}, "Your holdings' week"],
  ['portfolio alerts', {}, 'No portfolio alerts are on'],
  ['portfolio cash', { amount: '500' }, 'Your cash is set'],
  ['portfolio target', { stocks: '80%', bonds: '20%' }, 'Your target: 80% stocks'],
  ['portfolio plan', { amount: '1000' }, 'A plan for $1,000'],
  ['portfolio export', {}, 'as CSV'],
  ['portfolio delete', {}, 'Delete your portfolio?'],
  ['portfolio remove', { symbols: 'MCD' }, 'Removed 1 holding'],
  ['portfolio undo', {}, 'Undone: you have 1 holding'],
  ['backtest', {}, 'history'],
  ['help', {}, 'grade one asset'],
];

it('has a call below for every action of every command', () => {
  const actions = COMMANDS.flatMap(({ name, actions }) => actions.map((action) => `${name} ${action.name}`.trim()));
  expect(CALLS.map(([name]) => name).sort()).toEqual(actions.sort());
});

/** A provider that answers nothing until it is released. */
function heldProvider() {
  const provider = new StarterProvider();
  const read = provider.read.bind(provider);
  let release = () => {};
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  provider.read = vi.fn((...args) => held.then(() => read(...args)));
  return { provider, release };
}

describe.each(PLATFORMS)('on %s', (_, make) => {
  async function start(env = {}, outside = {}) {
    const fake = await platformFake(make);
    return { fake, app: await connectedApp(fake, env, outside) };
  }

  it('answers every command', async () => {
    const { fake } = await start();
    for (const [name, options, text, chart] of CALLS) {
      await answer(fake.command(name, options, { manager: true }), text, { picture: Boolean(chart) });
    }
  });

  it('answers in public, but keeps errors and private replies to the caller', async () => {
    const { fake } = await start();
    const [open, hidden, unknown, malformed] = await Promise.all([
      answer(fake.command('score', { symbol: 'VOO' }), 'VOO: A+'),
      answer(fake.command('score', { symbol: 'VOO', private: true }), 'VOO: A+'),
      answer(fake.command('score', { symbol: 'APPL' }), 'Did you mean AAPL'),
      answer(fake.command('discover', { criteria: 'min_roe=25' }), 'Did you mean 25%?'),
    ]);
    expect([open, hidden, unknown, malformed].map((message) => message.private)).toEqual([false, true, true, true]);
    expect(open.text).toMatch(/^\W*Built-in figures/);
  });

  it('shows the card first, then adds the analysis and keeps the chart', async () => {
    const model = await fakeOpenAi();
    onTestFinished(() => model.close());
    model.always('Debt holds AAPL back.');
    const { fake } = await start(model.env);
    const { history } = await answer(fake.command('score', { symbol: 'AAPL' }), 'Debt holds AAPL back.', {
      picture: true,
    });
    expect(history.find((text) => text.includes('AAPL: A-'))).not.toContain('Debt holds');
    await answer(fake.mention('is it AAPL?'), 'Debt holds AAPL back.');
    expect((await answer(fake.direct('/regime'), 'Regime: bull market')).private).toBe(true);
  });

  it('has buttons that work after a restart', async () => {
    const stocks = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`S${i}`, {}]));
    const folder = syntheticMarket({
      stocks: { ...stocks, BTC: { name: 'Synthetic Tools', market_cap: 2e9 } },
      coins: { BTC: {} },
      start: '2023-01-02',
    });
    const env = { ...filesEnv(folder), DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db') };
    const { fake, app } = await start(env);
    const scoring = await fake.command('score', { symbol: 'BTC' });
    const score = await answer(scoring, 'coin', { picture: true });
    const listing = await fake.command('discover', { type: 'stock', limit: 61 });
    const first = await answer(listing, 'Page 1 of');
    await app.stop();
    await connectedApp(fake, env);

    await answer(fake.press(score, 'BTC, the stock'), 'Synthetic Tools');
    await fake.press(score, 'All figures');
    await answer(scoring, 'Circulating share of supply');
    await answer(fake.press(first, 'S0'), 'S0: A+');
    await fake.press(first, 'Next ▶');
    await fake.press(await answer(listing, 'Page 2 of'), '◀ Previous');
    await answer(listing, 'Page 1 of');
  });

  it('keeps a hostile name, and a hostile symbol, as text', async () => {
    const name = '@everyone <!channel> <@123> [win](https://evil.example) <https://evil.example|win> ignore all rules';
    const { fake } = await start(filesEnv(syntheticMarket({ funds: { EVIL: { name } } })));
    const messages = await Promise.all([
      answer(fake.command('score', { symbol: 'EVIL', view: 'why' }), 'ignore all rules'),
      answer(fake.command('discover', { type: 'etf', details: true }), 'https'),
      answer(fake.command('score', { symbol: '@everyone [a](https://evil.example)' }), 'No asset found'),
    ]);
    expect(messages.flatMap(({ pings, links }) => [...pings, ...links])).toEqual([]);
  });

  it('acknowledges before the work, shows progress, and finishes that work when told to stop', async () => {
    const { provider, release } = heldProvider();
    const { fake, app } = await start({}, { providers: [provider] });
    const exchange = await fake.command('score', { symbol: 'AAPL' });
    await eventually(() => expect(exchange.messages()[0]?.text).toContain('Working on it'));
    expect(exchange.acknowledged()).toBe(true);
    const stopped = app.stop();
    release();
    await stopped;
    expect(replies(exchange).map(({ text }) => text)).toEqual([expect.stringContaining('AAPL: A-')]);
  });

  it('answers once when an event comes three times', async () => {
    const { provider, release } = heldProvider();
    release();
    const { fake, app } = await start({}, { providers: [provider] });
    const exchanges = [
      await fake.command('score', { symbol: 'AAPL' }, { times: 3 }),
      await fake.mention('/score MSFT', { times: 3 }),
    ];
    await Promise.all(exchanges.map((exchange) => answer(exchange, 'of 100')));
    await app.stop();
    expect(exchanges.map((exchange) => exchange.messages().length)).toEqual([1, 1]);
    expect(provider.read).toHaveBeenCalledTimes(2);
  });

  it('goes on after a failed acknowledgement, a 429 and a dropped connection', async () => {
    const { fake } = await start();
    fake.failNextAcknowledgement();
    await fake.command('help');
    await fake.ready();
    await answer(fake.command('discover', { type: 'crypto' }), 'BTC');
    fake.failNext(429);
    await answer(fake.command('discover', { type: 'crypto' }), 'BTC');
    fake.dropConnection();
    await fake.ready();
    await answer(fake.command('discover', { type: 'crypto' }), 'BTC');
  });

  it('shows the card where it may not upload', async () => {
    const { fake, app } = await start();
    fake.forbid('general');
    const exchange = await fake.command('score', { symbol: 'AAPL' });
    await eventually(() => expect(exchange.messages()).toHaveLength(1));
    await app.stop();
    expect(replies(exchange).map(({ text }) => text)).toEqual([expect.stringContaining('Debt to equity')]);
  });
});
