import type { Asking } from '../../../agent/analyst.ts';
import type { Button } from '../../../core/card.ts';
import { quoted } from '../../../lib/format.ts';
import { askWhich, type Route, routeAssets, todayOf } from './asset-route.ts';
import { pointsBack, routeFollowUp, withLastAssets } from './follow-up.ts';
import { gapSentence, gapsIn } from './gaps.ts';
import { periodIn } from './periods.ts';
import type { Question } from './question.ts';
import { commandFor } from './rules.ts';
import { searchIn } from './search.ts';
import type { Subject } from './subjects.ts';
import { watchActionIn } from './watching.ts';
import { anyOf } from './words.ts';

const SP_500 = anyOf('s&p', 'sp500', 'spx', 's&p500', '(?<=the )(stock )?market');

const HINT = 'Name an asset by its ticker, as in "is $AAPL any good?", or ask for a list, as in "cheapest bond funds".';
const SET_UP = 'A model understands more. Set OPENAI_API_KEY, or OPENAI_BASE_URL and OPENAI_MODEL for a local one.';
const EXAMPLES: readonly Button[] = [
  { label: 'What has A+ status', command: '/discover' },
  { label: 'The market', command: '/regime' },
  { label: 'All commands', command: '/help' },
];

const notFound = ({ text }: Subject): string => `No asset found for ${quoted(text)}.`;

/** "Is rivian a good stock?" is about one thing that is unknown here, and is no search. */
function isAboutOne({ text, doubts }: Question): boolean {
  const leads = ['is', 'does', 'did', 'has', 'will', 'thoughts on'];
  return doubts.some((doubt) => leads.some((lead) => ` ${text} `.includes(` ${lead} ${doubt.text.toLowerCase()} `)));
}

async function routeWithoutAssets(question: Question, context: Asking): Promise<Route | undefined> {
  const { text, doubts } = question;
  const doubt = doubts.find(({ candidates }) => candidates.length > 0);
  if (doubt && (watchActionIn(text) || isAboutOne(question))) return askWhich(doubt, question, context);
  if (watchActionIn(text) && doubts.length > 0) return undefined;
  const earlier = pointsBack(text) && watchActionIn(text) && (await routeFollowUp(question, context));
  if (earlier) return earlier;

  const command = commandFor(question, todayOf(context));
  const search = isAboutOne(question) ? undefined : searchIn(text);
  const period = periodIn(text);
  if (period && SP_500.test(text) && !search && !isAboutOne(question) && (command ?? '/regime') === '/regime') {
    const notes = ['An index has no card of its own, so this is a fund that tracks the S&P 500.'];
    return { command: `/score VOO view=performance period=${period}`, notes };
  }
  if (command && !(isAboutOne(question) && command.startsWith('/help'))) return { command, notes: [] };
  const followUp = pointsBack(text) || !search ? await routeFollowUp(question, context) : undefined;
  return followUp ?? search ?? (doubt && askWhich(doubt, question, context));
}

async function routeWithAssets(question: Question, context: Asking): Promise<Route> {
  const doubt = question.doubts.find(({ candidates }) => candidates.length > 0);
  if (doubt) return askWhich(doubt, question, context);
  const found = await routeAssets(await withLastAssets(question, context), context);
  return { ...found, notes: [...question.doubts.map(notFound), ...found.notes] };
}

function unread({ text, doubts }: Question, { scope, services: { config } }: Asking): Route {
  const ticker = doubts.find((doubt) => /^(\$\w+|[A-Z.]+)$/.test(doubt.text));
  // The command's own refusal knows mutual funds, and says where else to look.
  if (ticker) return { command: `/score ${ticker.text}`, notes: [] };
  const ask = gapsIn(text).length > 0 ? 'Aplus cannot answer that' : 'What would you like to know?';
  const canSetUp = scope.platform === 'terminal' && !config.OPENAI_API_KEY && !config.OPENAI_BASE_URL;
  // A first word that is unknown is likelier to be talk than an asset.
  return {
    ask,
    choices: [...EXAMPLES],
    notes: [...doubts.filter(({ at }) => at > 0).map(notFound), HINT, ...(canSetUp ? [SET_UP] : [])],
  };
}

/** Reads a question by rule. It changes nothing itself. */
export async function route(question: Question, context: Asking): Promise<Route> {
  const read = question.assets.length > 0 ? routeWithAssets : routeWithoutAssets;
  const found = (await read(question, context)) ?? unread(question, context);
  const notes = [...gapsIn(question.text).map(gapSentence), ...found.notes];
  if ('command' in found && found.command.startsWith('/portfolio') && !context.scope.private) {
    const choices = [{ label: 'Answer me in private', command: found.command }];
    return { ask: 'Your portfolio is shown only to you', choices, notes };
  }
  return { ...found, notes };
}
