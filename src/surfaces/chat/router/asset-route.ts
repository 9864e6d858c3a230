import type { Asking } from '../../../agent/analyst.ts';
import type { Button } from '../../../core/card.ts';
import { shortName } from '../../../core/card-parts.ts';
import { dateOf, type IsoDate } from '../../../lib/dates.ts';
import { quoted } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { OTHER_PERIOD, periodIn } from './periods.ts';
import { type Named, named, type Question } from './question.ts';
import { commandFor } from './rules.ts';
import type { Subject } from './subjects.ts';
import { isUnmistakable, watchActionIn } from './watching.ts';
import { anyOf } from './words.ts';

/** How a question was read: as a command to run, or as something to ask back, with the commands that it may mean. */
export type Route = { notes: string[] } & ({ command: string } | { ask: string; choices: Button[] });

const CHEAPER_TWIN = anyOf('(?<!is @ )cheaper', 'lower (fees?|cost|expense)', 'less expensive');
const INDEX_IN_NAME =
  /S&P 500(?= (ETF|Index|UCITS))|Nasdaq[- ]100|MSCI World(?= (ETF|UCITS))|Russell 2000(?= (ETF|Index))/i;
const FUND_HOLDS = anyOf('@ (holds?|owns?|contains?|includes?|ha(s|ve) any)', '(is|are) (@ )?(in|inside) @', 'of @ is');
const PORTFOLIO_EDIT = /^(please |(can|could) you )?(add|remove|put|delete) .*\bportfolio\b/;

export const todayOf = ({ asOf, services }: Asking): IsoDate => asOf ?? dateOf(services.now());

/** The command that the question would be, were it about these assets. */
export function commandAbout(assets: Named[], text: string, context: Asking): string {
  const action = watchActionIn(text);
  if (action) return `/watch ${action} ${assets.map(({ ref }) => ref).join(' ')}`;
  return commandFor({ text, assets }, todayOf(context)) ?? '/help';
}

/** Each button runs what the question would be with that candidate. */
export async function askWhich(doubt: Subject, { text, assets }: Question, context: Asking): Promise<Route> {
  const masked = ` ${text} `.replace(` ${doubt.text.toLowerCase()} `, ' @ ').trim();
  const choices = await Promise.all(
    doubt.candidates.map(async (asset) => ({
      label: `${asset.symbol} (${shortName(asset.name)})`,
      command: commandAbout([...assets, await named(asset, context.services.market)], masked, context),
    })),
  );
  return { ask: `Which asset do you mean by ${quoted(doubt.text)}?`, choices, notes: [] };
}

/** The search for funds on the same index as this one, cheapest first. */
async function cheaperTwins({ id }: Named, context: Asking): Promise<string | undefined> {
  const { market } = context.services;
  const { asset, figures } = (await market.read((await market.resolve(id)).asset, context)).snapshot;
  const index = INDEX_IN_NAME.exec(asset.name)?.[0];
  return (
    index && `/discover etf name="${index}"${figures.region ? ` region=${figures.region}` : ''} sort=fee order=asc`
  );
}

/** Questions about a fund that need more than their words to be routed. */
async function fundCommand({ text, assets }: Question, context: Asking): Promise<string | undefined> {
  const [fund, another] = assets.filter(({ type }) => type === 'etf');
  if (!fund || another) return undefined;
  if (assets.length > 1) return FUND_HOLDS.test(text) ? `/score ${fund.ref} view=holdings` : undefined;
  return CHEAPER_TWIN.test(text) ? cheaperTwins(fund, context) : undefined;
}

/** Routes a question whose assets are all known. */
export async function routeAssets(question: Question, context: Asking): Promise<Route> {
  const { text, assets } = question;
  if (PORTFOLIO_EDIT.test(text)) {
    const choices = [{ label: 'How to edit a portfolio', command: '/help portfolio' }];
    return { ask: 'A portfolio is changed only by its commands', choices, notes: [] };
  }
  const action = watchActionIn(text);
  if (action) {
    const command = commandAbout(assets, text, context);
    if (isUnmistakable(action, question, context.said)) return { command, notes: [] };
    const label = `${action === 'add' ? 'Watch' : 'Stop watching'} ${assets.length > 3 ? 'them' : assets.map(({ symbol }) => symbol).join(', ')}`;
    return { ask: 'Change the watchlist?', choices: [{ label, command }], notes: ['Nothing has changed yet.'] };
  }
  if (anyOf('watchlist', '(we|you) (watching|tracking)').test(text)) return { command: '/watch list', notes: [] };
  if (anyOf('do i (own|have|hold)', 'of my portfolio is').test(text)) return { command: '/portfolio show', notes: [] };

  const shown = assets.slice(0, LIMITS.comparedAssets);
  const command = (await fundCommand(question, context)) ?? commandAbout(shown, text, context);
  const isOtherSpan = /performance|period=/.test(command) && OTHER_PERIOD.test(text) && !periodIn(text);
  return {
    command,
    notes: [
      ...(isOtherSpan ? ['Aplus has no return for that period. These are the ones that it has.'] : []),
      ...(assets.length > shown.length ? [`Only the first ${shown.length} assets are compared.`] : []),
    ],
  };
}
