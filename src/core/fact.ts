import type { Unit } from '../lib/format.ts';
import type { Asset } from '../market/provider.ts';

/** A number that can be set beside the same one of another subject. */
export interface Measure {
  /** As it reads in the middle of a sentence. */
  label: string;
  value: number;
  unit: Unit;
  /** The value as it is written. */
  text: string;
  period?: string;
  /** The period is the latest that there is, so a phrase can leave it out. */
  isLatest?: boolean;
}

/** Something true that the model may point at, as `{subject.name}`. */
export interface Fact {
  subject: string;
  name: string;
  /** What the user reads: a whole sentence that names its subject, metric and period. It has no full stop. */
  sentence: string;
  /** What the user reads inside a sentence of the model's: "a net margin of 24.3%". Without it, the sentence is used. */
  phrase?: string;
  /** What the model reads, where that can be shorter than the sentence. */
  short?: string;
  measure?: Measure;
  /** It can be cited and compared, but the model is not shown it. */
  hidden?: boolean;
}

/** One line of what the model is told: a plain note, a fact, or the facts of one row of a list. Most important first. */
export type FactLine = string | Fact | readonly Fact[];

/** Gives the name under which an asset's facts are cited and written. */
export type SubjectOf = (asset: Pick<Asset, 'id' | 'type' | 'symbol' | 'name'>) => string;

/** A comparison is among the assets that were `asked` for by name, or else among those `listed` as rows. */
export interface Subjects {
  asked: SubjectOf;
  listed: SubjectOf;
}

export const citationOf = ({ subject, name }: Fact): string => `{${subject}.${name}}`;

export const fact = (subject: string, name: string, sentence: string, short?: string): Fact => ({
  subject,
  name,
  sentence: sentence.replace(/\.$/, ''),
  short,
});

/** A vowel's sound begins "operating margin", "RSI" and "8-week", and not "unit" or "UCITS". */
const VOWEL_SOUND = /^(?:[aeioAEIO]|u(?!ni|s)|[FHLMNRSX](?![a-z])|8|1[18](?!\d))/;

const withArticle = (text: string): string => `${VOWEL_SOUND.test(text) ? 'an' : 'a'} ${text}`;

/** "a net margin of 27.2%". */
export const figurePhrase = (label: string, text: string): string => withArticle(`${label} of ${text}`);

/** A reason for a grade. One such as "Low expense ratio of 0.03%" makes a phrase, and one that is a clause does not. */
export const reasonFact = (subject: string, name: string, lead: string, text: string): Fact => ({
  ...fact(subject, name, `${subject} ${lead}: ${lowered(text)}`, text),
  phrase: /^[^:%]* of [-+$\d]/.test(text) ? withArticle(lowered(text)) : undefined,
});

/** "AAPL's net margin is 27.2% (12 months to 2026-06-27)". */
export function stated(subject: string, name: string, figure: Omit<Measure, 'value' | 'unit'>): Fact {
  const { label, text, period, isLatest } = figure;
  const dated = period ? `${text} (${period})` : text;
  return {
    ...fact(subject, name, `${subject}'s ${label} is ${dated}`, text),
    phrase: figurePhrase(label, isLatest ? text : dated),
  };
}

/** A stated figure that can also be compared. */
export const measured = (subject: string, name: string, measure: Measure): Fact => ({
  ...stated(subject, name, measure),
  measure,
});

export const hidden = (facts: readonly Fact[]): Fact[] => facts.map((each) => ({ ...each, hidden: true }));

/** Lowers a sentence's first letter, unless it begins an abbreviation. */
export const lowered = (text: string): string => text.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase());
