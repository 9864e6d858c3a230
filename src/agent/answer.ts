import type { Confirmation, Context } from '../core/operation.ts';
import { type Performed, resultOf } from '../core/perform.ts';
import { answer as answerOperation } from '../features/ask/answer.ts';
import { search } from '../features/discover/search.ts';
import { wordsOf } from '../fields/catalog.ts';
import { unique } from '../lib/collections.ts';
import { dateOf } from '../lib/dates.ts';
import { LIMITS } from '../lib/limits.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import type { Asking, Step, Words } from './analyst.ts';
import { commentaryOf } from './commentary.ts';
import { FactBook } from './fact-book.ts';
import { converse } from './loop.ts';
import { recall, recallCard, remember } from './memory.ts';
import type { Message, TimedModel } from './model.ts';
import { loadPrompt } from './prompts.ts';
import { takeQuota } from './quota.ts';
import { isPrivateTool, TOOLS, type Tool } from './tools.ts';

const fieldNames = (): string[] =>
  unique(ASSET_TYPES.flatMap((type) => [...wordsOf(type).values()].map(({ name }) => name)));

/** What the model cannot learn from a tool: the fields, the date, the commands, and the card that the user may be asking about. */
async function situation(context: Context): Promise<string> {
  const { services, scope, asOf, commands } = context;
  const card = await recallCard(context);
  const symbols = card?.assets.map(({ symbol }) => symbol).join(', ');
  return [
    `Fields: ${fieldNames().join(' ')}.`,
    `Today is ${asOf ?? dateOf(services.now())}.`,
    commands && `Users have these commands: ${commands.all.map(({ name }) => `/${name}`).join(' ')}.`,
    !scope.private && 'Portfolios are private: point to /portfolio show or /portfolio improve.',
    card &&
      `The last card shown here: ${card.operation}${symbols ? ` of ${symbols}` : ''}. Ask for it again to cite it.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The one result that gets a card: the last that has a first line, or else the last that is more than a search. */
const resultToShow = (results: readonly Performed[]): Performed | undefined =>
  results.findLast((each) => resultOf(answerOperation, each)) ?? results.findLast((each) => !resultOf(search, each));

/** Answers the question in `context.said`. `show` gets one result and each proposal, once the model has stopped calling tools. */
export async function answer(model: TimedModel, context: Asking, show: (step: Step) => Promise<void>): Promise<Words> {
  const { instructions, tools } = loadPrompt('ask');
  const mayCall = (tool: Tool): boolean => context.scope.private || !isPrivateTool(tool);
  await takeQuota(context);
  const earlier = (await recall(context)).flatMap((turn): Message[] => [
    { role: 'user', text: turn.question },
    { role: 'model', text: turn.answer || '(Answered with a card alone.)', calls: [] },
  ]);
  const evidence = { book: new FactBook(), said: context.said };
  const results: Performed[] = [];
  const proposals: Confirmation[] = [];
  let [personal, written] = [false, ''];
  try {
    const draft = await converse(
      model,
      {
        ...evidence,
        instructions: `${instructions}\n\n${await situation(context)}`,
        // A small context has room to describe only a few tools, but the others still work.
        tools: tools.filter(mayCall),
        allowed: TOOLS.filter(mayCall),
        earlier,
        question: { role: 'user', text: context.said },
        turns: LIMITS.modelTurnsPerQuestion,
        onOutcome(_call, outcome) {
          if (outcome.kind !== 'invalid' && outcome.isPrivate) personal = true;
          if (outcome.kind === 'done') results.push(outcome.performed);
          if (outcome.kind === 'proposed') proposals.push(outcome.confirmation);
        },
      },
      context,
    ).finally(async () => {
      const result = resultToShow(results);
      if (result) await show(result);
      for (const confirmation of proposals) await show({ confirmation });
    });
    const { source, ...words } = await commentaryOf(model, draft, evidence, context);
    written = source;
    return words;
  } finally {
    // The user saw the card even if the text was dropped, and may follow up on it.
    if (!personal && (written || results.length + proposals.length > 0)) await remember(context, written);
  }
}
