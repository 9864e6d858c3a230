import type { Asking } from '../../../agent/analyst.ts';
import { type Button, type Card, card, lines } from '../../../core/card.ts';
import { inTerminal } from '../../../core/card-parts.ts';
import type { Invocation } from '../../../core/command.ts';
import { optionsOf } from '../../../core/command.ts';
import type { Context } from '../../../core/operation.ts';
import type { Performed } from '../../../core/perform.ts';
import { UserError } from '../../../lib/errors.ts';
import { yieldInOrder } from '../../../runtime/event-loop.ts';
import { parseInvocation } from '../invocation.ts';
import { commandInMessage } from '../messages.ts';
import type { Route } from './asset-route.ts';
import { figureLines } from './figures.ts';
import { readQuestion } from './question.ts';
import { route } from './route.ts';

/** Runs a command as the chat would, with its drafts. */
export type Run = (invocation: Invocation) => Promise<Performed & { card: Card }>;

/** A command as it could be typed. */
function written({ command, action, args }: Invocation): string {
  const options = optionsOf(action).flatMap(({ name, position }) => {
    const value = args.text(name);
    if (value === undefined) return [];
    return position ? value : `${name}=${value.includes(' ') ? `"${value}"` : value}`;
  });
  const criteria = Object.entries(args.criteria).map(([name, value]) => `${name}=${value}`);
  return [`/${command.name}`, action.name, ...options, ...criteria].filter(Boolean).join(' ');
}

function askingCard(title: string, choices: Button[], notes: string[], context: Context): Card {
  // A terminal has nothing to press.
  const commands = inTerminal(context) ? choices.map(({ label, command }) => `${label}: ${command}`) : [];
  return card({
    title,
    sections: [{ rows: lines(...notes) }, { rows: lines(...commands) }],
    buttons: choices,
    reading: { command: null, notes, figures: [], choices: choices.map(({ command }) => command) },
  });
}

/** Answers the question in `context.said` with no model. `excuse` says why a model that is set up gave no analysis. */
export async function answerByRule(
  context: Asking,
  run: Run,
  excuse?: string,
): Promise<Partial<Performed> & { card: Card }> {
  const { market } = context.services;
  const excuses = excuse ? [excuse] : [];
  let told: string[] = [];
  try {
    const question = await readQuestion(context.said, market);
    // Reading a long question takes many look-ups, and so does routing it.
    await yieldInOrder();
    const call = await commandInMessage(context.said, market);
    // The rules write a comparison with tickers, and know which assets "vs AMD" leaves out.
    const isLoose = call?.command.name === 'compare' && question.assets.length > 0 && !context.said.includes('=');
    const typed = isLoose ? undefined : call;
    const found: Route = typed ? { command: written(typed), notes: [] } : await route(question, context);
    if ('ask' in found)
      return { card: { ...askingCard(found.ask, found.choices, found.notes, context), footer: excuses } };

    const { command, notes } = found;
    const readAs = `Read as ${command}`;
    told = [...notes, `${readAs}.`];
    const { card: base, ...performed } = await run(typed ?? parseInvocation(command));
    const figures = figureLines(question, performed);
    return {
      ...performed,
      card: card({
        ...base,
        banner: [...notes, base.banner].filter(Boolean).join(' ') || undefined,
        sections: [{ rows: lines(...figures) }, ...base.sections],
        footer: [readAs, ...excuses, ...base.footer],
        reading: { command, notes, figures, choices: [] },
      }),
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError([...told, error.message, ...excuses].join(' '), error.code);
  }
}
