import type { Context } from '../core/operation.ts';
import { dateOf } from '../lib/dates.ts';
import { LIMITS } from '../lib/limits.ts';
import type { Asking, Step, Words } from './analyst.ts';
import { FactBook } from './fact-book.ts';
import { converse } from './loop.ts';
import { recall, recallCard, remember } from './memory.ts';
import type { Message, Model } from './model.ts';
import { loadPrompt } from './prompts.ts';
import { takeQuota } from './quota.ts';
import { isPrivateTool } from './tools.ts';

/** What the model cannot learn from a tool: the date, the commands, and the card that the user may be asking about. */
async function situation(context: Context): Promise<string> {
  const { services, scope, asOf, commands } = context;
  const card = await recallCard(context);
  const symbols = card?.assets.map(({ symbol }) => symbol).join(', ');
  return [
    `Today is ${asOf ?? dateOf(services.now())}.`,
    commands && `Users have these commands: ${commands.all.map(({ name }) => `/${name}`).join(' ')}.`,
    !scope.private && 'Portfolios are private: point to /portfolio show or /portfolio improve.',
    card &&
      `The last card shown here: ${card.operation}${symbols ? ` of ${symbols}` : ''}. Call its tool again to cite it.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Answers the question in `context.said`, and passes each step to `show`. */
export async function answer(
  model: Model,
  context: Asking,
  show: (step: Step) => Promise<void>,
  signal: AbortSignal,
): Promise<Words> {
  const { instructions, tools } = loadPrompt('general');
  await takeQuota(context);
  const earlier = (await recall(context)).flatMap((turn): Message[] => [
    { role: 'user', text: turn.question },
    { role: 'model', text: turn.answer || '(Answered with cards alone.)', calls: [] },
  ]);
  let [personal, shown, written] = [false, false, ''];
  try {
    const { draft, ...words } = await converse(
      model,
      {
        instructions: `${instructions}\n\n${await situation(context)}`,
        tools: tools.filter((tool) => context.scope.private || !isPrivateTool(tool)),
        earlier,
        question: { role: 'user', text: context.said },
        said: context.said,
        book: new FactBook(),
        turns: LIMITS.modelTurnsPerQuestion,
        async onOutcome(_call, outcome) {
          if (outcome.kind !== 'invalid' && isPrivateTool(outcome.tool)) personal = true;
          if (outcome.kind !== 'done' && outcome.kind !== 'proposed') return;
          shown = true;
          await show(outcome.kind === 'done' ? outcome.performed : { confirmation: outcome.confirmation });
        },
      },
      context,
      signal,
    );
    written = draft;
    return words;
  } finally {
    // The user saw the cards even if the text was dropped, and may follow up on them.
    if (!personal && !signal.aborted && (written || shown)) await remember(context, written);
  }
}
