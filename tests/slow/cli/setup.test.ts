import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { withDotEnv } from '../../../src/surfaces/cli/dot-env.ts';
import { writeDotEnvFile } from '../../../src/surfaces/cli/setup-file.ts';
import { Prompt } from '../../../src/surfaces/cli/setup-prompt.ts';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { loopback } from '../../fakes/loopback.ts';
import { fakeMarket } from '../../fakes/market/market.ts';
import { calling, FAKE_KEY, fakeOpenAi } from '../../fakes/openai.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { startAplus } from '../../support/cli.ts';
import { eventually, platformFake } from '../../support/platforms.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const EMAIL = 'operator@example.com';

function folderWith(text) {
  const folder = scratchFolder();
  const path = join(folder, '.env');
  if (text !== undefined) writeFileSync(path, text);
  return { folder, path, read: () => readFileSync(path, 'utf8') };
}

const start = (cwd, env = {}) => startAplus(['setup'], { cwd, env: { DISCOVERY_DATA_PROVIDERS: undefined, ...env } });

function setUp(cwd, answers, env = {}) {
  const { child, ended } = start(cwd, env);
  child.stdin.end(answers.map((answer) => `${answer}\n`).join(''));
  return ended;
}

async function fakeSec() {
  // The command reads the real clock, and the check wants a recent report.
  const today = new Date().toISOString().slice(0, 10);
  const market = await fakeMarket(syntheticMarket({ stocks: { AAPL: {} }, end: today }), { today });
  onTestFinished(market.close);
  return { env: { DISCOVERY_SEC_URL: market.env.DISCOVERY_SEC_URL } };
}

describe('aplus setup', { timeout: 120_000 }, () => {
  it('checks a token, an address and a model, saves them privately, and ends with the invite link', async () => {
    const [{ env: discord }, sec, model] = [await platformFake(fakeDiscord), await fakeSec(), await fakeOpenAi('chat')];
    onTestFinished(model.close);
    model.script(calling('score', { symbol: 'AAPL' }), 'Ready.');
    const { folder, path, read } = folderWith();
    const url = model.env.OPENAI_BASE_URL;
    const { code, stdout } = await setUp(
      folder,
      ['discord', 'wrong', 'retry', discord.DISCORD_TOKEN, 'no address', EMAIL, 'y', url, FAKE_KEY, 'qwen3'],
      { DISCORD_API_URL: discord.DISCORD_API_URL, ...sec.env },
    );
    expect(stdout).toMatch(/✗ Discord refused[\s\S]*✓ Discord accepts[\s\S]*✗ .*must be an email address/);
    expect(stdout).toMatch(/✓ Provider sec[\s\S]*✓ Model: qwen3 answers/);
    expect(stdout).toMatch(/Next\n.*\n2\. .*https:\/\/discord\.com\/oauth2\/authorize\?client_id=\d+/);
    for (const secret of [discord.DISCORD_TOKEN, FAKE_KEY]) expect(stdout).not.toContain(secret);
    expect(read()).toBe(
      `DISCORD_TOKEN=${discord.DISCORD_TOKEN}\nDISCOVERY_CONTACT_EMAIL=${EMAIL}\nOPENAI_BASE_URL=${url}\nOPENAI_API_KEY=${FAKE_KEY}\nOPENAI_MODEL=qwen3\n`,
    );
    expect([code, statSync(path).mode & 0o777, readdirSync(folder)]).toEqual([0, 0o600, ['.env']]);
  });

  it('mends Slack tokens among invalid settings, and names the fault that is left', async () => {
    const { env } = await platformFake(fakeSlack);
    const others = `SLACK_API_URL=${env.SLACK_API_URL}\nDISCOVERY_API_PORT=many\n`;
    const { folder, read } = folderWith(`${others}SLACK_BOT_TOKEN="unclosed\n`);
    const [bot, app] = [env.SLACK_BOT_TOKEN, env.SLACK_APP_TOKEN];
    const { stdout } = await setUp(folder, ['slack', app, bot, '', bot, app, '', '']);
    expect(stdout).toMatch(/swapped[\s\S]*✓ Slack knows the bot[\s\S]*will not start: DISCOVERY_API_PORT/);
    expect(read()).toBe(`${others}SLACK_BOT_TOKEN=${bot}\nSLACK_APP_TOKEN=${app}\n`);
  });

  it.each([
    ['keep', 'OPENAI_API_KEY=sk-new\n'],
    ['skip', 'OPENAI_API_KEY=sk-old\n'],
  ])('lets the user %s an answer that could not be checked', async (choice, saved) => {
    const gone = await loopback(() => undefined);
    await gone.close();
    const { folder, read } = folderWith('OPENAI_API_KEY=sk-old\n');
    const { stdout } = await setUp(folder, ['', '', 'yes', '', 'sk-new', '', choice], { OPENAI_BASE_URL: gone.url });
    expect(stdout).toContain('could not be reached');
    expect(read()).toBe(saved);
  });

  it.each([
    ['DISCOVERY_DATA_PROVIDERS=yahoo,starter', 'DISCOVERY_DATA_PROVIDERS=sec,yahoo,starter', 'sec is added'],
    ['DISCOVERY_DATA_PROVIDERS=starter', 'DISCOVERY_DATA_PROVIDERS=starter', 'SEC filings stay off'],
    ['DISCOVERY_DATA_DIR=market', 'DISCOVERY_DATA_DIR=market', 'SEC filings stay off'],
  ])('turns the SEC on, or says that it is off, with %s', async (before, after, said) => {
    const { folder, read } = folderWith(before);
    expect((await setUp(folder, ['', EMAIL, ''], (await fakeSec()).env)).stdout).toContain(said);
    expect(read()).toBe(`${after}\nDISCOVERY_CONTACT_EMAIL=${EMAIL}\n`);
  });

  it('writes nothing when the answers end early, or on Ctrl-C', async () => {
    const { env } = await fakeSec();
    const { folder } = folderWith();
    const cut = await setUp(folder, ['', EMAIL], env);
    expect(cut).toMatchObject({ code: 1, stderr: expect.stringContaining('Nothing was written') });
    const { child, output, ended } = start(folder, env);
    child.stdin.write(`\n${EMAIL}\n`);
    await eventually(() => expect(output.stdout).toContain('Set one up?'));
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ code: 130, stdout: expect.stringContaining('Nothing was written') });
    expect(readdirSync(folder)).toEqual([]);
  });

  it('shows what is typed on a terminal, but no secret, even one pasted ahead of its question', async () => {
    const keyboard = Object.assign(new PassThrough(), { isTTY: true });
    const screen = new PassThrough({ encoding: 'utf8' });
    const prompt = new Prompt(keyboard, screen);
    onTestFinished(() => prompt.close());
    const platform = prompt.ask('Platform');
    keyboard.write('slack\rearly-secret\r');
    expect([await platform, await prompt.ask('First', true)]).toEqual(['slack', 'early-secret']);
    const second = prompt.ask('Second', true);
    keyboard.write('late-secrex\x7ft\r');
    expect(await second).toBe('late-secret');
    const shown = screen.read();
    expect(shown).toContain('slack');
    expect(shown).not.toContain('secre');
  });
});

describe('writing .env', () => {
  it('keeps comments, other lines and line ends, follows a link, and closes a file that was open to all', () => {
    const { folder, path } = folderWith();
    const real = join(folder, 'real');
    const file = (first, second) =>
      `\ufeffexport DISCORD_TOKEN=${first} # mine\r\n# DISCORD_TOKEN=x\r\n\r\nOTHER="é # b"\r\nDISCORD_TOKEN=${second}`;
    writeFileSync(real, file('"a # b"', 'b'));
    chmodSync(real, 0o666);
    symlinkSync(real, path);
    writeDotEnvFile(path, { DISCORD_TOKEN: 'new', OPENAI_API_KEY: 'a#$b' });
    expect(readFileSync(real, 'utf8')).toBe(`${file('new', 'new')}\r\nOPENAI_API_KEY='a#$b'\r\n`);
    expect([statSync(real).mode & 0o777, lstatSync(path).isSymbolicLink()]).toEqual([0o600, true]);
  });

  it.each([
    ['UTF-16', Buffer.from('\ufeff# café\n', 'utf16le'), Buffer.from('# café\n')],
    ['Windows-1252', Buffer.from('# café\n', 'latin1'), Buffer.from('# café\n', 'latin1')],
  ])('keeps the text of a file in %s', (_name, before, after) => {
    const { path } = folderWith(before);
    writeDotEnvFile(path, { OPENAI_MODEL: 'm' });
    expect(readFileSync(path)).toEqual(Buffer.concat([after, Buffer.from('OPENAI_MODEL=m\n')]));
  });

  it('changes only the settings that the loader reads, whatever stands around them', () => {
    const { folder, path, read } = folderWith();
    const others = fc.constantFrom(
      'KEY="-----BEGIN\nOPENAI_MODEL=inside\n-----END"',
      "export notes.text = 'first\n\n# second\nOPENAI_MODEL=inside' # theirs",
      'QUOTED="say \\"hi\\"\nOPENAI_MODEL=inside\n"',
      'SCRIPT=`\nOPENAI_MODEL="inside"\n`',
      '# OPENAI_MODEL="a comment',
      "PLAIN=it's à\u2028OPENAI_MODEL=inside",
      '',
    );
    const ours = fc.constantFrom(
      ['OPENAI_MODEL=old', 'OPENAI_MODEL=new'],
      ['\u00a0export OPENAI_MODEL = "a # b"  # é # mine', '\u00a0export OPENAI_MODEL = new  # é # mine'],
      ['OPENAI_MODEL="two\nlines"# mine', 'OPENAI_MODEL=new # mine'],
      ['OPENAI_MODEL= # none', 'OPENAI_MODEL=new # none'],
    );
    const ends = fc.constantFrom('\n', '\r\n', '\r');
    const property = fc.property(
      fc.array(others),
      fc.option(ours),
      fc.array(others),
      ends,
      (above, own, below, end) => {
        const file = (...lines) => `${['# Settings', ...lines].join('\n')}\n`.replaceAll('\n', end);
        writeFileSync(path, own ? file(...above, own[0], ...below) : file(...above));
        writeDotEnvFile(path, { OPENAI_MODEL: 'new' });
        expect(read()).toBe(own ? file(...above, own[1], ...below) : file(...above, 'OPENAI_MODEL=new'));
        expect(withDotEnv({}, folder)).toEqual({ OPENAI_MODEL: 'new' });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('quotes any value so that it is read back the same', () => {
    const { folder, path } = folderWith('OPENAI_MODEL=old # a comment\n');
    const values = fc.string({ unit: fc.constantFrom(...'a \'"#$&\\=é'), maxLength: 8 });
    const property = fc.property(values, (value) => {
      writeFileSync(path, 'OPENAI_MODEL=old # a comment\n');
      writeDotEnvFile(path, { OPENAI_MODEL: value });
      expect(withDotEnv({}, folder)).toEqual({ OPENAI_MODEL: value });
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
