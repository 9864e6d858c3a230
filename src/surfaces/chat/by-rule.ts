import type { Asking } from '../../agent/analyst.ts';
import { rememberCard } from '../../agent/memory.ts';
import type { Ruling } from '../../agent/rules/rules.ts';
import { type Button, type Card, card, lines } from '../../core/card.ts';
import { inTerminal } from '../../core/card-parts.ts';
import { perform, Unconfirmed } from '../../core/perform.ts';
import { type Answered, answer } from '../../features/ask/answer.ts';
import { UserError } from '../../lib/errors.ts';
import type { Answer, Reply } from './chat.ts';
import { confirmationCard } from './confirmation.ts';

const TALK = { hello: 'Hello. Name a stock, a fund or a coin, or type /help.', thanks: 'Any time.' } as const;

const SET_UP = 'A model understands more: set OPENAI_API_KEY, or run aplus setup. /help lists the commands.';

function askingCard(title: string, choices: Button[], notes: string[], context: Asking): Card {
  // A terminal has nothing to press.
  const commands = inTerminal(context) ? choices.map(({ label, command }) => `${label}: ${command}`) : [];
  return card({
    title,
    sections: [{ rows: lines(...notes) }, { rows: lines(...commands) }],
    buttons: choices,
    reading: { command: null, notes, figures: [], choices: choices.map(({ command }) => command) },
  });
}

/** Carries out what the rules made of a message. `excuse` says why a model that is set up gave no analysis. */
export async function answerOf(ruling: Ruling, context: Asking, reply: Reply, excuse?: string): Promise<Answer> {
  const excuses = excuse ? [excuse] : [];
  if ('talk' in ruling) return { card: askingCard(TALK[ruling.talk], [], [], context), final: true };
  if ('ask' in ruling) {
    // Only in the terminal is the reader the operator.
    const canSetUp = inTerminal(context) && !context.services.config.hasModel && ruling.choices.length === 0;
    const footer = canSetUp ? [SET_UP] : excuses;
    return { card: { ...askingCard(ruling.ask, ruling.choices, ruling.notes, context), footer }, final: true };
  }
  const draft = (soFar: () => object | undefined): void =>
    reply.draft?.(() => {
      const result = soFar();
      return result && answer.card(result as Answered, context);
    });
  try {
    const performed = await perform(answer, ruling.question, { ...context, draft: reply.draft && draft });
    const { notes, answer: line } = performed.result;
    const result = {
      ...performed.result,
      notes: [...notes, ...ruling.notes],
      answer: [line, ...ruling.notes].join(' '),
    };
    await rememberCard(context, performed);
    const shown = answer.card(result, { scope: context.scope, asOf: performed.asOf });
    return { ...performed, result, card: { ...shown, footer: [...excuses, ...shown.footer] }, final: true };
  } catch (error) {
    if (error instanceof Unconfirmed) return { card: confirmationCard(error.confirmation), final: true };
    throw error instanceof UserError ? new UserError([error.message, ...excuses].join(' '), error.code) : error;
  }
}
