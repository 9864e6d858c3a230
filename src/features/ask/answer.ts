import { z } from 'zod';
import { type Card, card, lines, type Row } from '../../core/card.ts';
import type { CardOptions } from '../../core/card-parts.ts';
import { fact } from '../../core/fact.ts';
import type { Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { type Performed, perform } from '../../core/perform.ts';
import { text } from '../../core/schemas.ts';
import { groupNamed } from '../../fields/groups.ts';
import { quoted } from '../../lib/format.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { describeValue, labelOfValue } from '../score/values.ts';
import { firstLine, valuedIn } from './first-line.ts';
import { definitionOf } from './glossary.ts';
import { isPrivateTopic, planOf } from './plan.ts';
import { CANNOT, type Question, questionSchema } from './question.ts';
import { topicLine } from './topic-lines.ts';

export interface Answered {
  question: Question;
  /** The first line. Code writes it. */
  answer: string;
  /** The operation whose card follows, and the command that would run it. */
  shown?: Performed & { command: string };
  /** What could not be answered. The first line has it too. */
  notes: string[];
}

async function run(question: Question, context: Context): Promise<Answered> {
  const { kind, topic = '' } = question;
  const cannot = question.cannot ?? (kind === 'cannot' ? 'outside' : undefined);
  const notes = cannot ? [CANNOT[cannot]] : [];
  const plan = planOf(question);
  if (!plan) {
    const meaning = kind === 'define' && (definitionOf(topic) ?? `Aplus has no definition of ${quoted(topic)}.`);
    return { question, notes, answer: [...notes, meaning].filter(Boolean).join(' ') };
  }
  const { operation, input, command } = plan;
  const draft: Context['draft'] = (soFar) =>
    context.draft?.(() => {
      const result = soFar();
      return result && { question, notes, answer: '', shown: { operation, result, command } };
    });
  const shown = { ...(await perform(operation, input, { ...context, draft: context.draft && draft })), command };
  const line =
    topicLine(question, shown) ??
    firstLine(question, shown, operation.card(shown.result, { scope: context.scope, asOf: shown.asOf }));
  return { question, notes, shown, answer: [...notes, line].join(' ') };
}

/** A page's title holds this many characters. */
const LONGEST_TITLE = 100;

/** A long line goes on under the title, from the end of a sentence or a clause. */
function split(line: string): [title: string, rest: string] {
  if (line.length <= LONGEST_TITLE) return [line, ''];
  const start = line.slice(0, LONGEST_TITLE + 1);
  const [head = start] =
    /^.*\.(?= )/.exec(start) ?? /^.*(?:,(?= )|(?= \())/.exec(start) ?? /^.*(?= )/.exec(start) ?? [];
  return [head, line.slice(head.length).trim()];
}

function answerCard({ answer, shown, notes, question }: Answered, options: CardOptions): Card {
  const base = shown?.operation.card(shown.result, { ...options, asOf: shown.asOf ?? options.asOf });
  if (base && !answer) return base;
  const [title, rest] = split(answer);
  const rows = shown ? valuedIn(shown) : [];
  const figures = rows.flatMap(({ snapshot, values }) =>
    values.flatMap((each) =>
      each ? `${snapshot.asset.symbol} · ${labelOfValue(each.expression)}: ${describeValue(each)}` : [],
    ),
  );
  const reading = { command: shown?.command ?? null, notes, figures, choices: [] };
  if (!base) return card({ title, subtitle: rest || undefined, sections: [], reading });
  // One asset's card opens with its values, which the first line now has. Its title, the grade, is still news.
  const isOne = shown?.operation.name === 'score';
  const grade = isOne && (rows.length > 0 || (question.kind === 'show' && question.topic !== 'why')) && base.title;
  const group = groupNamed(
    /name="([^"]+)"/.exec(traitsOf(question.type).hasStatements ? (question.where ?? '') : '')?.[1] ?? '',
  );
  const under = [grade, base.subtitle].filter(Boolean).join(' · ');
  const isNews = ({ label, text }: Row): boolean => Boolean(label) || !title.toLowerCase().endsWith(text.toLowerCase());
  const sections = base.sections
    .slice(isOne && rows.length > 0 ? 1 : 0)
    .map((section) => ({ ...section, rows: section.rows.filter(isNews) }));
  return card({
    ...base,
    title,
    subtitle: rest || under || undefined,
    sections: [{ rows: lines(rest && isOne && under) }, ...sections],
    footer: [
      `Read as ${shown?.command}${group ? `. Its members are a model's list of ${group.asOf}.` : ''}`,
      ...base.footer,
    ],
    reading,
  });
}

export const answer = operation({
  name: 'answer',
  description: 'Answers the question in one line, with one card.',
  input: questionSchema,
  output: z.looseObject({ answer: text }),
  // A change that it leads to is another operation's, with that one's rights and consent.
  effect: 'read',
  accessFor: ({ topic }) => (isPrivateTopic(topic) ? 'portfolio' : 'public'),
  chatOnly: true,
  run,
  json: async ({ answer: line, shown }) => ({
    ...(shown ? await shown.operation.json(shown.result) : { title: line, sections: [] }),
    answer: line,
  }),
  card: answerCard,
  chart: ({ shown }, market) => shown?.operation.chart?.(shown.result, market),
  facts: ({ answer: line, shown }, subjects) => [
    fact('answer', 'line', line),
    ...(shown?.operation.facts?.(shown.result, subjects) ?? []),
  ],
  assets: ({ shown }) => shown?.operation.assets?.(shown.result) ?? [],
});
