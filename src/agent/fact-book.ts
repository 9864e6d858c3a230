import type { Measure } from '../core/fact.ts';
import { citationOf, type Fact, type FactLine, fact, lowered, type SubjectOf } from '../core/fact.ts';
import type { Confirmation } from '../core/operation.ts';
import { isPrivate, type Performed, resultOf } from '../core/perform.ts';
import { answer } from '../features/ask/answer.ts';
import type { IsoDate } from '../lib/dates.ts';
import { formatFigure, listed } from '../lib/format.ts';

interface Entrant {
  owner: string;
  measure: Measure;
}

/** Past this many, only the highest and the lowest are named. */
const MOST_RANKED = 5;

function gapOf(high: Measure, low: Measure): string {
  const isRate = high.unit === 'percent' || high.unit === 'fee';
  return isRate
    ? `, a gap of ${formatFigure(high.value - low.value, high.unit).replace('%', ' percentage points')}`
    : '';
}

/** A sentence that ranks two or more subjects on one measure. */
function comparisonOf(entrants: readonly Entrant[]): string | undefined {
  const ranked = entrants.toSorted((a, b) => b.measure.value - a.measure.value);
  const [first, last] = [ranked[0], ranked.at(-1)];
  if (!first || !last || first === last) return undefined;
  const { label, period } = first.measure;
  const samePeriod = ranked.every(({ measure }) => measure.period === period);
  const when = samePeriod && period ? ` (${period})` : '';
  const textOf = ({ measure }: Entrant): string =>
    samePeriod || !measure.period ? measure.text : `${measure.text} (${measure.period})`;
  const entry = (entrant: Entrant): string => `${entrant.owner} at ${textOf(entrant)}`;

  if (samePeriod && ranked.every(({ measure }) => measure.text === first.measure.text))
    return `${listed(ranked.map(({ owner }) => owner))} have the same ${label}, ${first.measure.text}${when}`;
  if (ranked.length === 2)
    return `${first.owner}'s ${label} is higher than ${last.owner}'s: ${textOf(first)} against ${textOf(last)}${gapOf(first.measure, last.measure)}${when}`;
  if (ranked.length <= MOST_RANKED) return `By ${label}, from highest to lowest: ${listed(ranked.map(entry))}${when}`;
  return `Among the ${ranked.length} listed, ${label} runs from ${entry(last)} up to ${entry(first)}${when}`;
}

/** What Aplus cannot know or do. These can be cited in any request, and `prompts/rules.md` names them. */
export const STANDING_FACTS: readonly Fact[] = [
  fact('cannot', 'news', 'Aplus analyses no news, so it cannot say why a price moved'),
  fact(
    'cannot',
    'analysts',
    "Aplus has no analysts' ratings, targets or estimates, so it cannot say whether a company beat them",
  ),
  fact(
    'cannot',
    'price_alerts',
    'Words alone cannot set price alerts: confirm one with its button, or use /alerts add',
  ),
  fact('cannot', 'advise', 'Aplus gives no advice and no forecasts. A grade is a checklist result'),
  fact('cannot', 'know', 'Aplus has no data on that'),
];

const COMPARE = 'compare.';

/** An asset that facts are about. */
export interface Subject {
  id: string;
  symbol: string;
  name: string;
  /** False for a row of a list. */
  askedFor: boolean;
}

/** One thing that the model was told. `rank` is its line in its result, where the most important come first. */
export interface Told {
  item: Fact | string;
  rank: number;
}

/** A name or a headline comes from a vendor, and must not be able to forge a line. */
export const oneLine = (text: string): string => text.replace(/[\s\u0085]+/g, ' ');

/** A message that repeats what the model made up cannot be cited, or the model could write any fact through it. */
const echoesModel = (message: string, said: string): boolean =>
  [...message.matchAll(/"([^"]*)"/g)].some(([, words = '']) => !said.toLowerCase().includes(words.toLowerCase()));

const keyOf = (citation: string): string => citation.replace(/[{}\s]/g, '').toLowerCase();

/** All that the model may cite in one request. What the user or an earlier turn said is never in it. */
export class FactBook {
  readonly #facts: Map<string, Fact> = new Map();
  readonly #subjects: Map<string, Subject> = new Map();
  readonly #told: Told[] = [];
  #refusals: number = 0;
  #proposals: number = 0;

  constructor() {
    for (const each of STANDING_FACTS) this.#facts.set(keyOf(citationOf(each)), each);
  }

  /** The assets that the facts are about. */
  get assets(): readonly Subject[] {
    return [...this.#subjects.values()];
  }

  /** All that tools have told the model. */
  get told(): readonly Told[] {
    return this.#told;
  }

  /** The asset that a fact is about, if it is about one. */
  ownerOf({ subject }: Fact): Subject | undefined {
    return this.#subjects.get(subject);
  }

  #subjectOf(askedFor: boolean, suffix: string): SubjectOf {
    return ({ id, type, symbol, name }) => {
      // A coin and a fund may share a symbol.
      const subject = (this.#subjects.get(symbol + suffix)?.id ?? id) === id ? symbol : `${type}:${symbol}`;
      const key = subject + suffix;
      this.#subjects.set(key, { id, symbol, name, askedFor: askedFor || this.#subjects.get(key)?.askedFor === true });
      return subject;
    };
  }

  #write(lines: readonly FactLine[]): string {
    const texts = lines.map((line, rank) => {
      if (typeof line === 'string') {
        this.#told.push({ item: line, rank });
        return line;
      }
      const facts = [line].flat();
      for (const each of facts) this.#facts.set(keyOf(citationOf(each)), each);
      const shown = facts.filter((each) => !each.hidden);
      this.#told.push(...shown.map((item) => ({ item, rank })));
      // The model must see which facts stay whole sentences. A row has no room for that.
      const textOf = ({ phrase, short, sentence }: Fact): string =>
        phrase || facts.length > 1 ? (short ?? sentence) : `${sentence}.`;
      return shown.map((each) => `${citationOf(each)} ${textOf(each)}`).join('; ');
    });
    return texts.filter(Boolean).map(oneLine).join('\n');
  }

  /** Takes in a tool's result, and returns what the model is told of it. `asOf` is set where it is of a past day. */
  add(performed: Performed, said: string = '', asOf?: IsoDate): string {
    const answered = resultOf(answer, performed);
    if (answered) {
      const { answer: line, shown } = answered;
      // A portfolio's first line may hold amounts, which the model never gets.
      const isTold = !(shown && isPrivate(shown.operation)) && !echoesModel(line, said);
      const first = isTold ? [this.#write([fact('answer', 'line', line)])] : [];
      return [...first, ...(shown ? [this.add(shown, said, asOf)] : [])].join('\n');
    }
    const { operation, result } = performed;
    const failed = 'failures' in result ? (result.failures as { message: string }[]) : [];
    const failures = failed.map(({ message }) => this.#refusal(message, said));
    const suffix = asOf ? `@${asOf}` : '';
    const lines =
      operation.facts?.(result, { asked: this.#subjectOf(true, suffix), listed: this.#subjectOf(false, suffix) }) ?? [];
    const dated = (each: Fact): Fact => ({
      ...each,
      subject: each.subject + suffix,
      sentence: `As of ${asOf}, ${lowered(each.sentence)}`,
      phrase: each.phrase && `${each.phrase} as of ${asOf}`,
    });
    return [
      ...failures,
      this.#write(asOf ? lines.map((line) => (typeof line === 'string' ? line : [line].flat().map(dated))) : lines),
    ].join('\n');
  }

  #refusal(message: string, said: string): string {
    if (!echoesModel(message, said)) return this.#write([fact('problem', String(++this.#refusals), message)]);
    this.#told.push({ item: message.replace(/"[^"]*"/g, '"…"'), rank: 0 });
    return message;
  }

  /** Takes in a tool's refusal, and returns what the model is told. `said` is the user's question. */
  addRefusal(message: string, said: string): string {
    return `Error: ${this.#refusal(message, said)}`;
  }

  /** Takes in a change that the member has yet to confirm, and returns what the model is told. */
  addProposal({ yes }: Confirmation): string {
    const sentence = `"${yes.label}" is waiting for you to confirm it`;
    return this.#write([
      'Nothing has changed: the user is asked to confirm.',
      fact('proposal', String(++this.#proposals), sentence),
    ]);
  }

  /** Compares the assets that were asked for by name, or else the rows of a list. */
  #compare(name: string): string | undefined {
    const among = (wanted: (subject: Subject) => boolean): Entrant[] =>
      [...this.#subjects].flatMap(([key, subject]) => {
        const measure = this.#facts.get(keyOf(`${key}.${name}`))?.measure;
        return measure && wanted(subject) ? [{ owner: key.replace(/@(.*)/, ' (as of $1)'), measure }] : [];
      });
    return comparisonOf(among(({ askedFor }) => askedFor)) ?? comparisonOf(among(() => true));
  }

  /** The fact that a citation stands for. */
  factOf(citation: string): Fact | undefined {
    const key = keyOf(citation);
    const known = this.#facts.get(key);
    if (known || !key.startsWith(COMPARE)) return known;
    const name = key.slice(COMPARE.length);
    const sentence = this.#compare(name);
    return sentence === undefined ? undefined : fact('compare', name, sentence);
  }
}
