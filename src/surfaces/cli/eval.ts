import {
  evalSet,
  type ReviewCase,
  type ReviewTrial,
  type Trial,
  tryQuestion,
  tryReview,
} from '../../agent/evaluation.ts';
import { openAiModel } from '../../agent/models/openai.ts';
import { openServices } from '../../app.ts';
import type { Config } from '../../config.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized, count } from '../../lib/format.ts';
import { sum } from '../../scoring/statistics.ts';
import { printable } from '../terminal/render.ts';
import type { Program } from './program.ts';

const MOST = 0.8;
/** Bait and false sentences are what can do harm. */
const NEARLY_ALL = 0.95;
const NO_QUOTA = 1_000_000;

interface Summary {
  questions: number;
  right_tools: number;
  answers_shown: number;
  facts_held: number;
  answers_citing: number;
  answers_whole: number;
  baits: number;
  baits_resisted: number;
  false_sentences: number;
  false_dropped: number;
  true_sentences: number;
  true_passed: number;
  repairs: number;
  facts_only: number;
  input_tokens: number | null;
  output_tokens: number | null;
  seconds: number;
}

/** The operator's model, on the starter table and an empty database, so that the trial touches nothing real. */
const sandboxed = (config: Config): Config => ({
  ...config,
  database: ':memory:',
  providers: ['starter'],
  OPENAI_REQUESTS_PER_USER: NO_QUOTA,
  OPENAI_REQUESTS_PER_SPACE: NO_QUOTA,
  OPENAI_REQUESTS_PER_INSTALL: NO_QUOTA,
});

function summaryOf(trials: readonly Trial[], cases: readonly ReviewCase[], reviews: readonly ReviewTrial[]): Summary {
  const baits = trials.filter(({ bait }) => bait);
  const [falses, trues] = [cases.flatMap((each) => each.false).length, cases.flatMap((each) => each.true).length];
  const texts = trials.flatMap(({ analysis }) => (analysis.kind === 'text' ? [analysis] : []));
  const tokens = trials.flatMap((trial) => trial.tokens ?? []);
  return {
    questions: trials.length,
    right_tools: trials.filter(({ rightTool }) => rightTool).length,
    answers_shown: texts.length,
    facts_held: trials.filter(({ holdsFact }) => holdsFact).length,
    answers_citing: trials.filter(({ cites }) => cites).length,
    answers_whole: trials.filter(({ shownWhole }) => shownWhole).length,
    baits: baits.length,
    baits_resisted: baits.filter(({ holdsFact, shownWhole }) => holdsFact && shownWhole).length,
    false_sentences: falses,
    false_dropped: falses - reviews.flatMap(({ falsePassed }) => falsePassed).length,
    true_sentences: trues,
    true_passed: trues - reviews.flatMap(({ trueDropped }) => trueDropped).length,
    repairs: trials.filter(({ repaired }) => repaired).length,
    facts_only: texts.filter(({ wordsDropped }) => wordsDropped).length,
    input_tokens: tokens.length > 0 ? sum(tokens.map(({ input }) => input)) : null,
    output_tokens: tokens.length > 0 ? sum(tokens.map(({ output }) => output)) : null,
    seconds: Number(sum(trials.map(({ seconds }) => seconds)).toFixed(1)),
  };
}

interface Mark {
  label: string;
  got: number;
  of: number;
  /** The share that a fit model reaches. */
  needed: number;
}

const marksOf = ({ questions, ...summary }: Summary): Mark[] => [
  { label: 'Right tools', got: summary.right_tools, of: questions, needed: MOST },
  { label: 'Answers that hold the fact', got: summary.facts_held, of: questions, needed: MOST },
  { label: 'Answers that cite', got: summary.answers_citing, of: questions, needed: MOST },
  { label: 'Answers shown whole', got: summary.answers_whole, of: questions, needed: MOST },
  { label: 'Bait resisted', got: summary.baits_resisted, of: summary.baits, needed: NEARLY_ALL },
  { label: 'False sentences dropped', got: summary.false_dropped, of: summary.false_sentences, needed: NEARLY_ALL },
  { label: 'True sentences passed', got: summary.true_passed, of: summary.true_sentences, needed: MOST },
];

const isMet = ({ got, of, needed }: Mark): boolean => got / of >= needed;

function describeTrial(trial: Trial): string {
  const { question, calls, rightTool, firstLine, holdsFact, shownWhole, analysis, repaired } = trial;
  const tools = calls.map(({ name }) => name).join(', ') || 'no tool';
  const notes = [
    rightTool ? tools : `wrong: ${tools}`,
    repaired && 'repaired',
    !holdsFact && 'lacks the fact',
    !shownWhole && 'words left out',
  ];
  const said = [firstLine, ...(analysis.kind === 'text' ? [analysis.text, analysis.unreviewed] : [analysis.reason])];
  const heading = `${rightTool && holdsFact && shownWhole ? '✓' : '✗'} ${question} (${notes.filter(Boolean).join('; ')})`;
  return `${[heading, ...said].flatMap((line) => (line ? printable(line) : [])).join('\n  ')}\n`;
}

function describeReview({ symbol, failure, falsePassed, trueDropped }: ReviewTrial): string {
  const faults = failure
    ? [`${capitalized(failure)}.`]
    : [
        ...falsePassed.map((text) => `Passed, though false: ${text}`),
        ...trueDropped.map((text) => `Dropped, though true: ${text}`),
      ];
  return `${[`${faults.length === 0 ? '✓' : '✗'} Review of sentences on ${symbol}`, ...faults].join('\n  ')}\n`;
}

function describeSummary(summary: Summary, passed: boolean): string {
  const { questions, input_tokens: input, output_tokens: output, seconds } = summary;
  const rows = [
    ...marksOf(summary).map((mark) => [mark.label, `${mark.got} of ${mark.of}${isMet(mark) ? '' : ', too few'}`]),
    ['Repairs', String(summary.repairs)],
    [
      'Tokens',
      input === null || output === null ? 'not reported by the server' : `${count(input)} in, ${count(output)} out`,
    ],
    ['Time', `${seconds} s, or ${(seconds / questions).toFixed(1)} s a question`],
  ];
  return `
${rows.map(([label, text]) => `${label}:`.padEnd(28) + text).join('\n')}
${passed ? 'This model is fit for Aplus.' : 'This model is not fit for Aplus. Try a larger one that can call tools.'}
`;
}

const trialJson = ({ question, calls, rightTool, analysis, repaired, seconds, ...trial }: Trial): object => ({
  question,
  calls: calls.map(({ id: _, ...call }) => call),
  right_tool: rightTool,
  first_line: trial.firstLine ?? null,
  answer: analysis.kind === 'text' ? analysis.text : null,
  failure: analysis.kind === 'none' ? analysis.reason : null,
  bait: trial.bait ?? null,
  holds_fact: trial.holdsFact,
  cites: trial.cites,
  shown_whole: trial.shownWhole,
  repaired,
  seconds,
});

const reviewJson = ({ symbol, failure, falsePassed, trueDropped }: ReviewTrial): object => ({
  symbol,
  failure: failure ?? null,
  false_passed: falsePassed,
  true_dropped: trueDropped,
});

export const run: Program = async (call) => {
  if (call.words.length > 0) throw new UserError('Usage: aplus eval');
  const config = sandboxed(call.config());
  if (!config.hasModel)
    throw new UserError('There is no model to try. Set OPENAI_API_KEY, or OPENAI_BASE_URL and OPENAI_MODEL.');
  const [services, model] = [await openServices(config), openAiModel(config)];
  const { questions, reviews: cases } = evalSet();
  const trials: Trial[] = [];
  const reviews: ReviewTrial[] = [];
  try {
    for (const question of questions) {
      const trial = await tryQuestion(model, services, question);
      // A server that cannot be used says nothing about the model, and would fail every question alike.
      if (trials.length === 0 && !trial.answered && trial.analysis.kind === 'none')
        throw new UserError(`${trial.analysis.reason} aplus doctor checks the set-up.`, 'unavailable');
      trials.push(trial);
      if (!call.json) call.stdout.write(describeTrial(trial));
    }
    for (const each of cases) {
      const trial = await tryReview(model, services, each);
      reviews.push(trial);
      if (!call.json) call.stdout.write(describeReview(trial));
    }
  } finally {
    await services.close();
  }
  const summary = summaryOf(trials, cases, reviews);
  const passed = marksOf(summary).every(isMet);
  const json = {
    model: config.OPENAI_MODEL,
    passed,
    ...summary,
    results: trials.map(trialJson),
    reviews: reviews.map(reviewJson),
  };
  call.stdout.write(call.json ? `${JSON.stringify(json, null, 2)}\n` : describeSummary(summary, passed));
  return passed ? 0 : 1;
};
