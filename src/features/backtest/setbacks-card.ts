import type { Cell, Table, Tone } from '../../core/card.ts';
import { count, percent } from '../../lib/format.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { LETTER_BANDS, type LetterBand, type Rate, type StudyResult } from './result.ts';
import { MIN_RATE_ASSETS } from './setbacks.ts';

const BAND_CELLS: Readonly<Record<LetterBand, { text: string; tone: Tone }>> = {
  A: { text: 'A+ to A-', tone: 'good' },
  B: { text: 'B', tone: 'good' },
  C: { text: 'C', tone: 'fair' },
  'D-F': { text: 'D, F', tone: 'poor' },
};

/** The rates are too rough for a decimal, except where it keeps a rare event from reading as none. */
const showRate = (rate: number): string => percent(Number(rate.toFixed(rate < 0.01 ? 3 : 2)));

function rateCell({ rate, count: cases }: Rate, withCount: boolean): Cell {
  if (rate === undefined) return { text: 'too few' };
  return { text: withCount ? `${showRate(rate)} of ${count(cases)}` : showRate(rate) };
}

const ratesOf = ({ setbacks }: StudyResult): Rate[] =>
  LETTER_BANDS.flatMap((band) => [setbacks[band].loss ?? [], setbacks[band].fall].flat());

const hasRates = (result: StudyResult): boolean => ratesOf(result).some(({ rate }) => rate !== undefined);

/** Compares the best band with the worst, by losses or else by falls. Nothing where either lacks a rate. */
export function setbacksTitle({ setbacks }: StudyResult): string | undefined {
  for (const [what, words] of [
    ['loss', 'An unprofitable year'],
    ['fall', 'A 40% fall'],
  ] as const) {
    const [best, worst] = [setbacks.A[what]?.rate, setbacks['D-F'][what]?.rate];
    if (best !== undefined && worst !== undefined)
      return `${words} followed ${showRate(best)} of A grades, and ${showRate(worst)} of D and F`;
  }
  return undefined;
}

export function setbacksTable(result: StudyResult): Table | undefined {
  if (!hasRates(result)) return undefined;
  const titles = [...(result.setbacks.A.loss ? ['Unprofitable'] : []), 'Fell 40% in a year'];
  return {
    columns: [{ title: 'Grade' }, ...titles.map((title) => ({ title, align: 'right' as const }))],
    rows: LETTER_BANDS.map((band) => {
      const { loss, fall } = result.setbacks[band];
      return [BAND_CELLS[band], ...[loss ?? [], fall].flat().map((rate) => rateCell(rate, result.details === true))];
    }),
  };
}

/** What the table cannot say, and why. */
export function setbacksNotes(result: StudyResult): string[] {
  const many = typeNamed(result.type).labels[1];
  const isShort = ratesOf(result).some(({ rate }) => rate === undefined);
  const what = result.setbacks.A.loss ? 'a loss or a 40% fall' : 'a 40% fall';
  return [
    !result.setbacks.A.loss && 'Coins report no profit or loss.',
    isShort && `A rate of ${what} needs ${MIN_RATE_ASSETS} ${many} with that grade and a year to follow.`,
  ].filter((text) => text !== false);
}

export function setbacksDetails(result: StudyResult): string[] {
  if (!hasRates(result)) return [];
  const { loss, lossIfProfitable } = result.setbacks['D-F'];
  const stopped = ratesOf(result).some(({ delisted }) => delisted > 0);
  return [
    loss && 'A loss is in the fiscal year after the last one that was public.',
    'A fall is from the price that was graded. Only firm grades count.',
    lossIfProfitable?.rate !== undefined &&
      `Of the D and F companies that were still profitable when graded, ${showRate(lossIfProfitable.rate)} made a loss.`,
    stopped &&
      `Where prices stop, a fall is counted up to the last close${loss ? ', and a year never reported is left out' : ''}. That flatters failures.`,
  ].filter((text) => typeof text === 'string');
}
