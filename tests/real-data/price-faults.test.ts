import { expect, it } from 'vitest';
import { checkPrices } from '../../src/market/prices/check.ts';
import { lastingJump } from '../../src/market/prices/pinned.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { lastDay, slice } from '../../src/scoring/series.ts';
import { dataSetOf } from '../support/data-sets.ts';
import { describeWithRealData, shared } from './shared.ts';

/** The limits were tuned on the symbols whose letters sum to an even number, so only the others are measured. */
function heldOut(folder, type = 'stock') {
  const isOdd = (symbol) => [...symbol].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % 2 === 1;
  const { closes } = dataSetOf(shared(folder)).prices(typeNamed(type));
  return [...closes].filter(([symbol]) => isOdd(symbol)).map(([, series]) => series);
}

const isPinned = (closes, end) => lastingJump(slice(closes, 0, end))?.dailyMove !== undefined;
const monthEnds = ({ days }, until = Number.POSITIVE_INFINITY) =>
  [...days.keys()].filter((i) => i >= 200 && (i - 200) % 21 === 0 && days[i] <= until);

/** Whether real closes come back whole after a payout is put into them. One earlier payout shows the usual size. */
function isRestored(closes, { paid, stated, booked }) {
  const { days, values } = closes;
  const traded = values.map((value, i) => (i < 70 ? value / (1 - paid) : value));
  const payouts = [
    { day: days[8], amount: Math.min(paid, 0.02) * traded[7], kind: 'dividend' },
    { day: days[70], amount: stated * traded[69], kind: 'dividend' },
  ];
  const adjusted = traded.map((value, i) => (i < 70 ? value * (1 - booked) : value));
  const evidence = { closes: { days, values: adjusted }, tradedCloses: { days, values: traded }, splits: [], payouts };
  const checked = checkPrices({ ...evidence, minorUnits: 100 });
  const step = (series) => series[70] / series[69];
  const isDoubted = checked.doubts.some(({ kind }) => kind === 'payout');
  return !isDoubted && Math.abs(step(checked.closes.values) / step(values) - 1) < 0.004;
}

describeWithRealData('the price check on closes that it was not tuned on', () => {
  it.each([
    ['booked rightly', 0.99, (share) => ({ paid: share, stated: share, booked: share })],
    ['left out', 0.99, (share) => ({ paid: share, stated: share, booked: 0 })],
    ['booked twice', 0.96, (share) => ({ paid: share, stated: share, booked: 2 * share })],
    ['booked 100 times over', 0.9, (share) => ({ paid: share / 100, stated: share, booked: share })],
  ])('restores nearly all real closes into which a payout is put and %s', (name, least, fault) => {
    const spans = [...heldOut('market'), ...heldOut('small-caps')]
      .filter(({ days }) => days.length >= 300)
      .map((closes, i) => slice(closes, (i * 37) % (closes.days.length - 120)))
      .map((closes) => slice(closes, 0, 120));
    const outcomes = spans.flatMap((closes) => [0.05, 0.1, 0.25].map((share) => isRestored(closes, fault(share))));
    console.info(`${name}: ${outcomes.filter(Boolean).length} of ${outcomes.length} restored`);
    expect(outcomes.filter(Boolean).length / outcomes.length).toBeGreaterThan(least);
  });

  it("doubts no large company's or coin's closes, and few small companies'", () => {
    const doubted = (all, isCoin = false) => all.filter((closes) => checkPrices({ closes, isCoin }).doubts.length > 0);
    expect([...doubted(heldOut('market')), ...doubted(heldOut('market', 'crypto'), true)]).toEqual([]);
    const small = heldOut('small-caps');
    console.info(`${doubted(small).length} of ${small.length} small companies have a move in doubt`);
    expect(doubted(small).length / small.length).toBeLessThan(0.06);
  });

  it('calls a price pinned almost only before the company leaves the market', () => {
    expect(heldOut('market').filter((closes) => monthEnds(closes).some((i) => isPinned(closes, i + 1)))).toEqual([]);
    const small = heldOut('small-caps');
    const end = Math.max(...small.map(lastDay));
    const left = small.flatMap((closes) =>
      monthEnds(closes, end - 365)
        .filter((i) => isPinned(closes, i + 1))
        .map((i) => lastDay(closes) < end - 10 && lastDay(closes) - closes.days[i] < 550),
    );
    console.info(`${left.filter(Boolean).length} of ${left.length} pinned stock-months ended in a delisting`);
    expect(left.length).toBeGreaterThan(200);
    expect(left.filter(Boolean).length / left.length).toBeGreaterThan(0.9);
  });
});
