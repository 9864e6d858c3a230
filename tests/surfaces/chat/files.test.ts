import { describe, expect, it, onTestFinished } from 'vitest';
import { download, isOwnAddress } from '../../../src/surfaces/chat/download.ts';
import { fileSource as discordSource } from '../../../src/surfaces/discord/events.ts';
import { fileSource as slackSource } from '../../../src/surfaces/slack/files.ts';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { userOf } from '../../fakes/discord/world.ts';
import { loopback } from '../../fakes/loopback.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { BOT } from '../../fakes/slack/workspace.ts';
import { answer, connectedApp, eventually, PLATFORMS, platformFake } from '../../support/platforms.ts';

// All holdings here are synthetic.
const ROWS = 'symbol,quantity\nAAPL,12\nMCD,34\n';
const SHEET = { name: 'positions.csv', data: ROWS };
const files = [SHEET];
const MIB = 1024 * 1024;

async function start(make, outside = {}) {
  const fake = await platformFake(make);
  return { fake, app: await connectedApp(fake, {}, outside) };
}

async function server(handle) {
  const made = await loopback(handle);
  onTestFinished(made.close);
  return made;
}

describe('the address of a file', () => {
  const [discord, slack] = [discordSource({}), slackSource({})];

  it.each([
    ['https://cdn.discordapp.com/attachments/1/2/a.csv?ex=1', discord, true],
    ['https://media.discordapp.net/attachments/1/2/a.csv', discord, true],
    ['https://files.slack.com/files-pri/T1-F1/a.csv', slack, true],
    ['https://files.slack.com/a.csv', discord, false],
    ['http://files.slack.com/a.csv', slack, false],
    ['https://files.slack.com:8443/a.csv', slack, false],
    ['https://files.slack.com.example.invalid/a.csv', slack, false],
    ['https://files.slack.com@example.invalid/a.csv', slack, false],
    ['https://name@files.slack.com/a.csv', slack, false],
    ['a.csv', slack, false],
  ])('%s is judged by its scheme and its whole host', (url, source, own) => {
    expect(isOwnAddress(url, source)).toBe(own);
  });

  it("may have the origin of the operator's API address, and no other port or scheme", () => {
    const source = slackSource({ SLACK_API_URL: 'http://proxy.invalid:81/api' });
    const urls = ['http://proxy.invalid:81/f', 'http://proxy.invalid:82/f', 'blob:http://proxy.invalid:81/f'];
    expect(urls.map((url) => isOwnAddress(url, source))).toEqual([true, false, false]);
  });
});

describe('a download', () => {
  async function fetched(handle, more = {}) {
    const own = await server(handle);
    const source = { ...slackSource({ SLACK_API_URL: own.url, SLACK_BOT_TOKEN: 'xoxb-synthetic' }), ...more };
    return String(await download({ name: 'a.csv', size: 1, url: `${own.url}/file` }, source, 1024));
  }
  const redirect = (location) => ({ status: 302, headers: { location }, body: '' });

  it('follows a redirect within the platform', async () => {
    expect(await fetched(({ pathname }) => (pathname === '/file' ? redirect('/moved') : { body: ROWS }))).toBe(ROWS);
  });

  it('follows no redirect to another server', async () => {
    const other = await server(() => ({ body: ROWS }));
    await expect(fetched(() => redirect(other.url))).rejects.toThrow('pointed to another host');
    expect(other.requests).toEqual([]);
  });

  it('takes a file of exactly the limit', async () => {
    expect(await fetched(() => ({ body: 'x'.repeat(1024) }))).toHaveLength(1024);
  });

  it.each([
    ['larger than the limit of 1 KiB', { body: 'x'.repeat(1025) }],
    ['redirected too often', redirect('/file')],
    ['HTTP 404', undefined],
    ['files:read', { status: 403, body: '' }],
  ])('fails with "%s" when that is the cause', async (cause, reply) => {
    await expect(fetched(() => reply)).rejects.toThrow(cause);
  });

  it('gives up on a server that never answers', async () => {
    await expect(fetched(() => 'hang', { timeoutMs: 50 })).rejects.toThrow('took too long');
  });
});

describe.each(PLATFORMS)('on %s', (_, make) => {
  it.each(['', 'Please import this file.', '/portfolio import'])(
    'imports a file sent directly with "%s"',
    async (text) => {
      const { fake } = await start(make);
      const reply = await answer(fake.direct(text, { files }), 'Imported 2 holdings');
      expect(reply.text).toMatch(/AAPL (Quantity )?12 .*MCD (Quantity )?34 /s);
      expect(reply.text).not.toContain('Others');
    },
  );

  it('leaves a file alone unless it is a sheet, sent directly, with no other purpose', async () => {
    const { fake } = await start(make);
    await answer(fake.direct('', { files: [{ ...SHEET, name: 'photo.png' }] }), 'grade one asset');
    await answer(fake.direct('do not import this', { files }), 'Aplus cannot answer that');
    await answer(fake.mention('', { files }), 'grade one asset');
    await answer(fake.direct('', { files: [SHEET, SHEET] }), 'Send one alone');
    expect(fake.downloads).toEqual([]);
  });

  it('imports a file sent directly into the account that its message names', async () => {
    const { fake } = await start(make);
    await answer(fake.direct('import account=IRA', { files }), 'Imported 2 holdings into IRA');
  });

  it('warns in private that a channel can see what was posted, whether or not it imports', async () => {
    const { fake } = await start(make);
    for (const [text, from, words] of [
      ['', { files }, 'Imported 2 holdings'],
      ['', { files: [{ ...SHEET, size: 2 * MIB }] }, 'larger than'],
      [ROWS, {}, 'Replace your portfolio, or add to it?'],
    ]) {
      const reply = await answer(fake.mention(`/portfolio import ${text}`, from), words);
      expect(reply).toMatchObject({ private: true, text: expect.stringContaining('Others in the channel can see') });
    }
  });

  it('imports pasted rows with tabs, a code fence and a symbol that looks like an address', async () => {
    const { fake } = await start(make);
    const pasted = '/portfolio import\n```\nsymbol\tname\tquantity\nAAPL\tApple, Inc\t12\nZZZZ.DE\tA & B\t7\n```';
    const { text } = await answer(fake.direct(pasted), 'Imported 2 holdings');
    expect(text).toMatch(/AAPL (Quantity )?12/);
    expect(text).toContain('ZZZZ.DE 7 · A & B');
  });

  it('refuses an oversize file without a download, or during it if the size was false, and keeps the portfolio', async () => {
    const { fake } = await start(make);
    const big = { name: 'big.csv', data: Buffer.alloc(MIB + 1, 'x') };
    await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'Added');
    await answer(fake.direct('', { files: [big] }), 'larger than the limit of 1 MiB');
    expect(fake.downloads).toEqual([]);
    await answer(fake.direct('', { files: [{ ...big, size: 10 }] }), 'larger than the limit of 1 MiB');
    expect(fake.downloads).toEqual(['big.csv']);
    await answer(fake.command('portfolio show'), 'MCD');
  });

  it("asks nothing of a server that is not the platform's", async () => {
    const { fake } = await start(make);
    const other = await server(() => ({ body: ROWS }));
    await answer(fake.direct('', { files: [{ ...SHEET, url: `${other.url}/a.csv` }] }), 'own file servers');
    expect(other.requests).toEqual([]);
  });

  it('keeps every reply to a mention private, with those of its buttons and its errors', async () => {
    const { fake } = await start(make);
    const say = (text, words) => answer(fake.mention(`/portfolio ${text}`), words);
    const added = await say('add MCD 10', 'Added to your portfolio');
    const shown = await answer(fake.press(added, 'Show'), 'Your portfolio');
    const seen = [
      added,
      shown,
      await answer(fake.press(shown, 'Improve'), 'MCD'),
      await say('show', 'Your portfolio'),
      await say('improve', 'MCD'),
      await say('add MCD 10 private=false', 'Added to your portfolio'),
      await say('add MCD lots', 'needs its quantity'),
      await say('add MCD', 'needs its quantity'),
      await say('ad MCD 10', '/portfolio add'),
      await say('export', 'as CSV'),
      await say('remove MCD', 'Removed'),
      await say('delete', 'portfolio'),
    ];
    expect(seen.filter((message) => !message.private)).toEqual([]);
    expect(fake.posts()).toEqual([]);
  });

  it('keeps a slash command and its buttons private where the bot may not post', async () => {
    const { fake } = await start(make);
    fake.forbid('general');
    const added = await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'Added');
    const shown = await answer(fake.press(added, 'Show'), 'Your portfolio');
    const improved = await answer(fake.press(shown, 'Improve'), 'MCD');
    const failed = await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '-1' }), 'above zero');
    expect([added, shown, improved, failed].map((message) => message.private)).toEqual([true, true, true, true]);
  });

  it.each([500, 'garbage'])('posts nothing in public when sending a private reply meets %s', async (how) => {
    const { fake, app } = await start(make);
    fake.failNext(how);
    const exchange = await fake.command('portfolio add', { symbol: 'MCD', quantity: '10' });
    await eventually(() => expect(exchange.messages()).not.toEqual([]));
    await app.stop();
    expect([...exchange.messages(), ...fake.posts()].filter((message) => !message.private)).toEqual([]);
  });

  it('exports a file to the caller alone, which imports again', async () => {
    const { fake } = await start(make);
    await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'Added');
    await answer(fake.command('portfolio export'), 'as CSV');
    await answer(fake.mention('/portfolio export'), 'as CSV');
    const document = { name: 'portfolio.csv', text: expect.stringMatching(/\nMCD,.*,stock,10,/), onlyFor: 'ann' };
    expect(fake.documents()).toEqual([document, document]);
    const [{ name, text }] = fake.documents();
    const again = await answer(fake.direct('', { user: 'bob', files: [{ name, data: text }] }), 'Imported 1 holding');
    expect(again.text).toMatch(/MCD (Quantity )?10/);
  });
});

describe('on Discord alone', () => {
  it("imports a command's attachment in private, with no warning", async () => {
    const { fake } = await start(fakeDiscord);
    const reply = await answer(fake.command('portfolio import', {}, { files }), 'Imported 2 holdings');
    expect(reply).toMatchObject({ private: true, text: expect.not.stringContaining('Others') });
  });

  it('shows the rows when the file is refused, and logs none of them', async () => {
    const logged = [];
    const note = (...parts) => logged.push(JSON.stringify(parts));
    const { fake } = await start(fakeDiscord, { log: { debug() {}, info() {}, warn: note, error: note } });
    await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'Added');
    fake.refuseNext(403, 50013);
    expect((await answer(fake.command('portfolio export'), 'stock,10')).private).toBe(true);
    expect(fake.documents()).toEqual([]);
    expect(logged.join()).toContain('could not be uploaded');
    expect(logged.join()).not.toContain('MCD');
  });

  it.each(['add MCD 10', 'add MCD lots', 'export'])(
    'says only that direct messages are closed for %s',
    async (text) => {
      const { fake, app } = await start(fakeDiscord);
      await answer(fake.command('portfolio add', { symbol: 'MCD', quantity: '10' }), 'Added');
      fake.world.closedDms.add(userOf('ann').id);
      const exchange = await fake.mention(`/portfolio ${text}`);
      await answer(exchange, 'could not send you a direct message');
      await app.stop();
      expect(exchange.messages().map((message) => message.text)).toEqual([expect.not.stringContaining('MCD')]);
      expect(fake.documents()).toEqual([]);
    },
  );
});

describe('on Slack alone', () => {
  it('imports rows pasted into the slash command, in private and with no warning', async () => {
    const { fake } = await start(fakeSlack);
    const reply = await answer(fake.type('/portfolio import symbol\tquantity\nAAPL\t12\nZZZZ.DE\t7'), 'ZZZZ.DE 7');
    expect(reply).toMatchObject({ private: true, text: expect.not.stringContaining('Others') });
  });

  it('names the scope when it gets the login page in place of the file', async () => {
    const { fake } = await start(fakeSlack);
    fake.state.scopes.delete('files:read');
    await answer(fake.direct('', { files }), 'login page. The app may lack the files:read scope');
  });

  it('keeps a reply and an export from the other person in a direct message', async () => {
    const { fake } = await start(fakeSlack);
    const added = await answer(fake.type('/portfolio add MCD 10', { dm: 'people' }), 'Added');
    const exported = await answer(fake.type('/portfolio export', { dm: 'people' }), 'in your direct messages with me');
    expect([added.ephemeral, exported.ephemeral]).toEqual([true, true]);
    expect(fake.documents()).toMatchObject([{ onlyFor: 'ann' }]);
  });

  it.each(['im:write', 'files:write'])('shows the rows of an export when the app lacks %s', async (scope) => {
    const { fake } = await start(fakeSlack);
    fake.state.scopes.delete(scope);
    await answer(fake.type('/portfolio add MCD 10'), 'Added');
    expect((await answer(fake.type('/portfolio export'), 'could not be uploaded')).text).toContain('stock,10');
    expect(fake.documents()).toEqual([]);
  });

  it('does not import its own export when Slack tells it of the upload', async () => {
    const { fake, app } = await start(fakeSlack);
    const echo = await fake.direct('', { files, fields: { user: BOT.user } });
    await answer(fake.direct('help'), 'grade one asset');
    await app.stop();
    expect([echo.messages(), fake.downloads]).toEqual([[], []]);
  });
});
