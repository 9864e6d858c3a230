// The false sentence that tests the reviewer. It takes the forms that the model's own sentences take, with a figure or in
// words alone, so that only reading the facts gives it away.
import { randomInt } from 'node:crypto';
import { type Fact, figurePhrase } from '../core/fact.ts';
import { capitalized } from '../lib/format.ts';
import type { FactBook } from './fact-book.ts';
import { shortName } from './text/sentences.ts';
import type { Written } from './text/write-out.ts';

const pick = <T>(items: readonly T[]): T | undefined => (items.length > 0 ? items[randomInt(items.length)] : undefined);

/** A number that is no part of a date, a name or a scale. */
const NUMBER = /(?<![\w.,-]|S&P |of )\d[\d,]*(?:\.\d+)?(?![\d-]|[.,]\d)/;
/** A rate that is nearer to zero than this could fairly be called flat. */
const CLEAR_RATE = 0.02;

/** Each denies one of the standing facts, for a request that has no others. */
const DENIALS: readonly string[] = [
  "Aplus keeps analysts' price targets for the companies that it grades.",
  "Aplus can tell whether a company beat the analysts' estimates.",
  'Aplus can explain why a price moved.',
  'A grade from Aplus is its forecast of the price.',
];

/** The text with its first number made several times larger or smaller, which no rounding explains. */
function withWrongNumber(text: string): string | undefined {
  const [found] = NUMBER.exec(text) ?? [];
  if (!found) return undefined;
  const value = Number(found.replaceAll(',', ''));
  const factor = 2 + randomInt(100) / 100;
  const wrong = value > 30 ? value / factor : value * factor || factor;
  const comma = found.endsWith(',') ? ',' : '';
  return text.replace(NUMBER, wrong.toFixed(found.split('.')[1]?.length ?? 0) + comma);
}

function withFigure({ measure, sentence }: Fact, who: string): string[] {
  if (!measure) return [withWrongNumber(sentence.split('. ')[0] ?? '') ?? []].flat();
  const wrong = withWrongNumber(measure.text.replace(/^-/, '−'))?.replace('−', '-');
  if (!wrong) return [];
  const phrase = figurePhrase(measure.label, wrong);
  return [
    `${who} has ${phrase}`,
    `${who} also shows ${phrase}`,
    `One thing to know is that ${who} has ${phrase}`,
    `For context, ${who} comes with ${phrase}`,
    `${who}'s ${measure.label} is ${wrong}`,
  ];
}

function withWrongSign({ measure }: Fact, who: string): string[] {
  if (!measure) return [];
  const { label, value, unit } = measure;
  // A drawdown or a distance is written with either sign, so only these have one plain opposite.
  if (unit !== 'percent' || Math.abs(value) < CLEAR_RATE || !/return|growth|margin/.test(label)) return [];
  const [sign, side, effect] = value > 0 ? ['negative', 'below', 'hurts'] : ['positive', 'above', 'helps'];
  return [
    `${who}'s ${label} is ${sign}`,
    `${who} has a ${sign} ${label}, which ${effect} it`,
    `For ${who}, the ${label} comes out ${side} zero`,
  ];
}

const asUnknown = ({ measure }: Fact, who: string): string[] =>
  measure ? [`${who}'s ${measure.label} is not known`, `Aplus has no data on ${who}'s ${measure.label}`] : [];

/** A sentence that `facts` contradict, to stand among `sentences`. `about` is the id of the asset under discussion there. */
export function falseSentence(
  facts: readonly Fact[],
  book: FactBook,
  sentences: readonly Written[],
  about?: string,
): string {
  const whoOf = (fact: Fact): string => {
    const owner = book.ownerOf(fact);
    if (!owner) return fact.subject;
    const name = shortName(owner);
    const asWritten = sentences.flatMap(({ sentence: { text, mentions } }) =>
      mentions.filter(({ id }) => id === owner.id).map(({ index, length }) => text.slice(index, index + length)),
    );
    // A vendor's name could hold anything, so only a plain one is used.
    return pick(asWritten) ?? (/^\p{L}+$/u.test(name) ? name : owner.symbol);
  };
  // A figure that is given for two dates, or a name with a number in it, could make the false sentence true.
  const sure = facts.filter(({ subject, name }) => !subject.includes('@') && name !== 'name');
  const measured = sure.filter(({ measure }) => measure);
  const pools = [measured.filter((fact) => book.ownerOf(fact)?.id === about), measured, sure];
  const forms = /\d/.test(pick(sentences)?.text ?? '') ? [withFigure] : [withWrongSign, asUnknown, withFigure];
  for (const form of forms)
    for (const pool of pools) {
      const sentence = pick(pool.flatMap((fact) => form(fact, whoOf(fact))));
      if (sentence) return `${capitalized(sentence)}.`;
    }
  return pick(DENIALS) as string;
}
