import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Environment, loadConfig, VENDOR_NAMES } from '../../config.ts';
import { UserError } from '../../lib/errors.ts';
import { listed } from '../../lib/format.ts';
import { type DotEnv, parseDotEnv, withDotEnv } from './dot-env.ts';
import type { Program } from './program.ts';
import { assertWritable, readDotEnvFile, writeDotEnvFile } from './setup-file.ts';
import { type Answers, faultIn, interview, type Outcome } from './setup-interview.ts';
import { Prompt } from './setup-prompt.ts';
import { DISCORD, MODEL, SEC, SLACK, type Topic } from './setup-topics.ts';

const PLATFORMS = { discord: [DISCORD], slack: [SLACK], both: [DISCORD, SLACK], neither: [] } as const;

/** A list of providers, or a data folder, leaves the SEC off even with a contact address. */
function turnOnSec(prompt: Prompt, settings: Environment): Answers {
  const list = settings.DISCOVERY_DATA_PROVIDERS?.trim() ?? '';
  const names = list.split(/[\s,;]+/).filter(Boolean);
  const staysOff = (why: string, fix: string): Answers => {
    prompt.report({ status: 'warn', text: `SEC filings stay off, because ${why}.`, fix });
    return {};
  };
  if (names.some((name) => name.toLowerCase() === 'sec')) return {};
  if (!list && !settings.DISCOVERY_DATA_DIR?.trim()) return {};
  if (!list)
    return staysOff('DISCOVERY_DATA_DIR is set', 'To add live data, set DISCOVERY_DATA_PROVIDERS=files,sec,yahoo.');
  if (process.env.DISCOVERY_DATA_PROVIDERS)
    return staysOff('the environment sets DISCOVERY_DATA_PROVIDERS', 'Add sec to it there, before yahoo.');
  const firstLive = names.findIndex((name) => VENDOR_NAMES.some((vendor) => vendor === name.toLowerCase()));
  // Filings have no prices, and a list with no live provider was chosen to stay off the network.
  if (firstLive < 0)
    return staysOff('DISCOVERY_DATA_PROVIDERS names no live provider', 'To add live data, add sec,yahoo to it.');
  prompt.report({ status: 'ok', text: 'DISCOVERY_DATA_PROVIDERS left the SEC off, so sec is added to it.' });
  return { DISCOVERY_DATA_PROVIDERS: names.toSpliced(firstLive, 0, 'sec').join() };
}

async function askAll(prompt: Prompt, present: DotEnv): Promise<Outcome> {
  const all: Outcome = { answers: {} };
  async function cover(topic: Topic): Promise<boolean> {
    const outcome = await interview(prompt, topic, present);
    if (!outcome) prompt.say(`Skipped: ${topic.name}.`);
    Object.assign(all.answers, outcome?.answers);
    all.inviteLink ??= outcome?.inviteLink;
    return outcome !== undefined;
  }

  prompt.heading('Chat platform');
  prompt.say('With neither, Aplus chats in this terminal. A platform that is already set up stays on.');
  const platform = await prompt.choose('Which one?', ['discord', 'slack', 'both', 'neither'], 'neither');
  for (const topic of PLATFORMS[platform]) {
    prompt.heading(topic.name);
    await cover(topic);
  }

  prompt.heading(SEC.name);
  if (await cover(SEC)) Object.assign(all.answers, turnOnSec(prompt, present.settings));

  prompt.heading(MODEL.name);
  prompt.say('A language model is optional. It explains grades and answers /ask, and never sets a grade.');
  if ((await prompt.choose('Set one up?', ['yes', 'no'], 'no')) === 'yes') await cover(MODEL);
  return all;
}

function save(prompt: Prompt, path: string, answers: Answers): void {
  const names = Object.keys(answers);
  if (names.length > 0 || existsSync(path)) writeDotEnvFile(path, answers);
  const text = `Saved ${listed(names)} in ${path}, which only its owner can read.`;
  prompt.report({ status: 'ok', text: names.length > 0 ? text : 'No setting was changed.' });
  for (const name of names.filter((each) => (process.env[each] ?? answers[each]) !== answers[each])) {
    prompt.report({ status: 'warn', text: `The environment also sets ${name}, and wins over .env.`, fix: 'Unset it.' });
  }
}

function nextSteps(folder: string, inviteLink: string | undefined): string[] {
  // In a checkout, this runs as `npm run aplus -- setup`, and there is no `aplus` to type.
  const run = `Run ${process.env.npm_lifecycle_event === 'aplus' ? 'npm start' : 'aplus'} in this folder`;
  const fault = faultIn(() => loadConfig(withDotEnv(process.env, folder)));
  const invite = inviteLink ? [`Add the bot to a Discord server: ${inviteLink}`] : [];
  if (fault) return [`Mend this, or Aplus will not start: ${fault}`, ...invite, `${run}.`];
  const { DISCORD_TOKEN, SLACK_BOT_TOKEN, serves } = loadConfig(withDotEnv(process.env, folder));
  if (!serves) return [`${run}, and type /score AAPL.`];
  const platforms = [...(DISCORD_TOKEN ? ['Discord'] : []), ...(SLACK_BOT_TOKEN ? ['Slack'] : [])];
  return [
    `${run}, and leave it running.${DISCORD_TOKEN && !inviteLink ? ' It prints the invite link for Discord.' : ''}`,
    ...invite,
    ...(platforms.length > 0 ? [`Type /score AAPL in ${listed(platforms, 'or')}.`] : []),
  ];
}

export const run: Program = async ({ words, json, stdout }) => {
  if (words.length > 0 || json) throw new UserError('Usage: aplus setup. It asks its questions one at a time.');
  const path = resolve('.env');
  const { settings, faults } = parseDotEnv(readDotEnvFile(path));
  assertWritable(path);
  const prompt = new Prompt(process.stdin, stdout);
  let outcome: Outcome;
  try {
    prompt.say(`Your answers go to ${path} after the last question. Ctrl-C leaves it as it is.`);
    outcome = await askAll(prompt, { settings: { ...settings, ...process.env }, faults });
    prompt.say('');
    save(prompt, path, outcome.answers);
  } finally {
    prompt.close();
  }
  prompt.heading('Next');
  for (const [i, step] of nextSteps(dirname(path), outcome.inviteLink).entries()) prompt.say(`${i + 1}. ${step}`);
  return 0;
};
