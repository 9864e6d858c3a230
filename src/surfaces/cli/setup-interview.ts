import { type Environment, loadConfig } from '../../config.ts';
import { UserError } from '../../lib/errors.ts';
import { scrub } from '../../runtime/log.ts';
import { asWritten, type DotEnv } from './dot-env.ts';
import type { Prompt } from './setup-prompt.ts';
import type { Checked, Question, Topic } from './setup-topics.ts';

export type Answers = Record<string, string>;

export interface Outcome {
  answers: Answers;
  inviteLink?: string;
}

/** A check never opens the install's own database. */
const WHILE_CHECKING: Environment = {
  DISCOVERY_DATABASE_URL: ':memory:',
  DISCOVERY_DATA_PROVIDERS: 'starter',
  DISCOVERY_LOG_LEVEL: 'silent',
};
const LONGEST_ANSWER = 2000;
const CLEAR = '-';

/** The message of the `UserError` that `attempt` throws, if it throws one. */
export function faultIn(attempt: () => unknown): string | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

/** Why this value would stop Aplus from starting. Such a value is never saved. */
function valueFault(setting: string, value: string): string | undefined {
  if (value.length > LONGEST_ANSWER) return `${setting} is longer than ${LONGEST_ANSWER} characters.`;
  if (/[\p{Cc}\p{Zl}\p{Zp}]/u.test(value)) return `${setting} must hold no control characters.`;
  return faultIn(() => loadConfig({ [setting]: value })) ?? faultIn(() => asWritten(setting, value));
}

function hintOf({ secret, whenEmpty }: Question, present: string | undefined, isRetry: boolean): string {
  const shown = secret ? `the ${isRetry ? 'one that just failed' : 'present one'}` : scrub(present ?? '', []);
  const hints = [
    secret && 'hidden',
    present ? `Enter keeps ${shown}` : whenEmpty ? `Enter for ${whenEmpty}` : 'Enter skips',
    present && whenEmpty && `${CLEAR} for ${whenEmpty}`,
  ];
  return hints.filter(Boolean).join('; ');
}

/** Adds what is typed to `answers`. False if the user skips the topic. */
async function askQuestion(prompt: Prompt, question: Question, known: Environment, answers: Answers): Promise<boolean> {
  const { setting, label, secret, whenEmpty } = question;
  const value = (answers[setting] ?? known[setting])?.trim();
  const present = value && !valueFault(setting, value) ? value : undefined;
  for (;;) {
    const typed = await prompt.ask(`${label} (${hintOf(question, present, setting in answers)})`, secret);
    if (!typed && present) return true;
    if (!typed || typed === CLEAR) {
      if (whenEmpty && value) answers[setting] = '';
      return whenEmpty !== undefined;
    }
    const text = valueFault(setting, typed);
    if (!text) {
      answers[setting] = typed;
      return true;
    }
    prompt.report({ status: 'fail', text });
  }
}

async function check(topic: Topic, { settings, faults }: DotEnv, answers: Answers): Promise<Checked> {
  const read = Object.entries({ ...settings, ...answers }).filter(([name]) => topic.reads.test(name));
  let secrets: readonly string[] = [];
  let checked: Checked;
  try {
    // To go on without an unreadable address would send a token past the operator's proxy.
    const unread = faults.find(({ name }) => topic.reads.test(name) && !(name in answers) && !settings[name]);
    if (unread) throw new UserError(unread.message);
    const config = loadConfig({ ...Object.fromEntries(read), ...WHILE_CHECKING, ...topic.fixed });
    secrets = config.secrets;
    checked = await topic.check(config);
  } catch (error) {
    checked = { diagnostics: [{ status: 'fail', text: `It could not be checked. ${(error as Error).message}` }] };
  }
  return { ...checked, diagnostics: checked.diagnostics.map((each) => ({ ...each, text: scrub(each.text, secrets) })) };
}

/** Asks a topic's questions until its check passes or the user keeps the answers. Undefined if it is skipped. */
export async function interview(prompt: Prompt, topic: Topic, present: DotEnv): Promise<Outcome | undefined> {
  const answers: Answers = {};
  prompt.say(topic.guide);
  for (;;) {
    for (const question of topic.questions) {
      if (!(await askQuestion(prompt, question, present.settings, answers))) return undefined;
    }
    prompt.say('Checking...');
    const { diagnostics, inviteLink } = await check(topic, present, answers);
    for (const diagnostic of diagnostics) prompt.report(diagnostic);
    if (!diagnostics.some(({ status }) => status === 'fail')) return { answers, inviteLink };
    const next = await prompt.choose('Try again, skip this, or keep it anyway?', ['retry', 'skip', 'keep'], 'retry');
    if (next !== 'retry') return next === 'keep' ? { answers, inviteLink } : undefined;
  }
}
