import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { card, lines } from '../../../src/core/card.ts';
import { sendersFor } from '../../../src/surfaces/chat/senders.ts';
import { fakeOpenAi } from '../../fakes/openai.ts';
import { filesEnv, scratchFolder } from '../../support/context.ts';
import { answer, connectedApp, eventually, PLATFORMS, platformFake, replies } from '../../support/platforms.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const LONG_COMMAND = `/regime${' '.repeat(120)}`;

const LIST = card({
  title: 'A synthetic list',
  subtitle: 'Twenty rows',
  table: {
    columns: [{ title: 'Name' }, { title: 'Note' }, { title: 'Weight', align: 'right' }],
    rows: Array.from({ length: 20 }, (_, i) => [{ text: `N${i}X` }, { text: i ? '' : '@everyone' }, { text: `${i}%` }]),
  },
  sections: [{ rows: lines('First line\nSecond line') }],
  buttons: [
    { label: 'Here', command: '/score VOO', inPlace: true },
    { label: 'Mine', command: '/portfolio show', inPlace: true },
  ],
  menu: {
    placeholder: 'More',
    options: [
      { label: 'Apple', description: 'A stock', command: '/score AAPL' },
      { label: 'Long aside', command: LONG_COMMAND },
      { label: 'Long in place', command: LONG_COMMAND, inPlace: true },
    ],
  },
});

describe.each(PLATFORMS)('on %s', (_, make) => {
  /** `restart` replaces the app with a new one on the same database. */
  async function start(settings = {}) {
    const fake = await platformFake(make);
    const env = { DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db'), ...settings };
    const bot = {
      fake,
      app: await connectedApp(fake, env),
      async restart() {
        await bot.app.stop();
        bot.app = await connectedApp(fake, env);
      },
      async showList() {
        vi.spyOn(bot.app.chat, 'run').mockImplementationOnce((_, reply) => reply.show({ card: LIST, final: true }));
        const exchange = await fake.command('regime');
        return { exchange, list: await answer(exchange, 'Twenty rows') };
      },
    };
    return bot;
  }

  it('shows a table, pages it between rows after a restart, and keeps line breaks', async () => {
    const { fake, restart, showList } = await start();
    const { exchange, list } = await showList();
    expect(list).toMatchObject({ table: true, pings: [], text: expect.stringContaining('First line\nSecond line') });
    await restart();
    await fake.press(list, 'Next ▶');
    const second = await answer(exchange, 'Page 2 of 2');
    expect(second.table).toBe(true);
    expect((list.text + second.text).match(/N\d+X/g)).toEqual(LIST.table.rows.map(([name]) => name.text));
  });

  it("answers a menu's option in private or in place after a restart, and adds nothing to the channel", async () => {
    const { fake, restart, showList } = await start();
    const { exchange, list } = await showList();
    expect(list.options).toEqual(['Apple', 'Long aside', 'Long in place']);
    await restart();
    expect((await answer(fake.press(list, 'Apple', { user: 'bob' }), 'AAPL')).private).toBe(true);
    expect((await answer(fake.press(list, 'Long aside'), 'ull market')).private).toBe(true);
    await answer(exchange, 'Twenty rows');
    await answer(fake.press(list, 'Long in place'), 'ull market');
    expect((await answer(exchange, 'ull market')).private).toBe(false);
    expect(fake.posts()).toEqual([]);
  });

  it("keeps holdings off a public card, and shows no one another's", async () => {
    const { fake, showList } = await start();
    await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'MCD');
    const { exchange, list } = await showList();
    async function toldTo(user) {
      const press = await fake.press(list, 'Mine', { user });
      return eventually(() => press.messages().find((each) => each.private).text);
    }
    expect(await toldTo('ann')).toContain('MCD');
    expect(await toldTo('bob')).toContain('no portfolio');
    await fake.press(list, 'Here');
    expect((await answer(exchange, 'VOO')).history.join()).not.toContain('MCD');
  });

  it('deletes a portfolio only once its owner agrees, also after a restart', async () => {
    const { fake, restart } = await start();
    await answer(fake.command('portfolio delete'), 'no portfolio');
    await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'MCD');
    const ask = () => answer(fake.command('portfolio delete'), 'Delete your portfolio?');
    await answer(fake.press(await ask(), 'Keep it'), 'MCD');
    const question = await ask();
    expect(question.private).toBe(true);
    await restart();
    await answer(fake.command('portfolio show'), 'MCD');
    expect((await answer(fake.press(question, 'Delete it'), 'is deleted')).buttons).not.toContain('Delete it');
    await answer(fake.command('portfolio show'), 'no portfolio');
  });

  it('keeps help private, and welcomes once, with buttons that answer in private', async () => {
    const bot = await start();
    const { fake } = bot;
    expect((await answer(fake.command('help'), '/score')).private).toBe(true);
    await fake.addBot({ space: 'new', channel: 'lobby' });
    await eventually(() => expect(fake.posts('lobby')).toHaveLength(1));
    await bot.restart();
    await fake.addBot({ space: 'new', channel: 'lobby' });
    expect((await answer(fake.press(fake.posts('lobby')[0], 'Grade Apple'), 'AAPL')).private).toBe(true);
    await bot.app.stop();
    expect([fake.posts('lobby').length, fake.posts().length]).toEqual([1, 0]);
  });

  it('names the group that alerts mention, and refuses one that would ping no one', async () => {
    const { fake } = await start();
    const set = (mention) => fake.command('alerts set', { mention }, { manager: true });
    expect(await answer(set(fake.group.option), '@analysts')).toMatchObject({ pings: [] });
    await answer(set(fake.silentGroup), 'Nothing was changed');
    expect((await answer(fake.command('alerts show'), '@analysts')).text).not.toMatch(/\d{15}|S0ANALYSTS/);
  });

  it('posts an alert with its chart', async () => {
    const { fake, app } = await start(filesEnv(syntheticMarket({ stocks: { GOOD: {} } })));
    await answer(fake.command('watch add', { symbols: 'GOOD' }), 'GOOD');
    const { asset } = await app.services.market.resolve('GOOD');
    const [adapter] = await app.adapters();
    const channel = (fake.channelId ?? fake.channel)();
    const [from, to] = [
      { grade: 'A', score: 0.93 },
      { grade: 'A+', score: 0.97 },
    ];
    const alert = { kind: 'a_plus_gained', asset, date: '2026-06-30', from, to, severity: 'info', reasons: [] };
    await sendersFor([adapter], app.services)[adapter.platform]({
      id: 'n',
      channel,
      notice: { kind: 'alerts', alerts: [alert] },
    });
    expect(fake.posts().map(({ picture }) => picture?.subarray(1, 4).toString())).toEqual(['PNG']);
  });

  it('stops using the model once the whole install has had its share of the day', async () => {
    const model = await fakeOpenAi();
    onTestFinished(() => model.close());
    model.always('Some words.');
    const { fake } = await start({ ...model.env, OPENAI_REQUESTS_PER_INSTALL: '1' });
    await answer(fake.command('ask', { question: 'what now?' }), 'Some words.');
    const calls = model.requests.length;
    await answer(fake.command('ask', { question: 'and here?' }, { user: 'bob', space: 'other' }), 'used up');
    expect(model.requests).toHaveLength(calls);
  });

  it('writes a table as text where it can be neither drawn nor shown natively', async () => {
    const { fake, showList } = await start();
    if (fake.world) fake.world.noUploads.add('general');
    else fake.state.refusesTables = true;
    const { exchange } = await showList();
    expect(replies(exchange)).toMatchObject([{ table: false, text: expect.stringContaining('N3X Weight 3%\nN4X') }]);
  });
});
