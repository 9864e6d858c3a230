// Every text here is model-written and model-labelled.
import { expect, it } from 'vitest';
import { FactBook } from '../../src/agent/fact-book.ts';
import { faultsOfSentence } from '../../src/agent/text/check.ts';
import { sentencesOf } from '../../src/agent/text/sentences.ts';
import { joined, writeOut } from '../../src/agent/text/write-out.ts';
import { measured } from '../../src/core/fact.ts';
import { perform } from '../../src/core/perform.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { compare } from '../../src/features/compare/compare.ts';
import { filesEnv, testContext, testServices } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

async function bookOf() {
  const stocks = {
    AAPL: { name: 'Apple Inc.', price_earnings: 30 },
    F: { name: 'Ford Motor', price_earnings: 8 },
    MMM: { name: '3M', price_earnings: 9 },
  };
  const services = await testServices(filesEnv(syntheticMarket({ stocks })));
  const book = new FactBook();
  book.add(await perform(compare, { symbols: Object.keys(stocks) }, testContext(services, { scope: TERMINAL })));
  return book;
}

const faultsOf = (text, book, said = '') =>
  sentencesOf(text, book).flatMap((each) => faultsOfSentence(each, book, said));

const REFUSED = [
  'Its margin is 25%.',
  'Its margin is ２５.',
  'It reports on August 26.',
  'Apple has A+ status.',
  '苹果的评级是A+。',
  'They are all a+.',
  'It earns an A grade.',
  'Apple is a solid B.',
  'Apple gets an F.',
  'It is graded B-minus.',
  "Ford's P/E is {AAPL.price_earnings}.",
  'FORD has {AAPL.price_earnings}.',
  'With {F.grade}, Apple is weak.',
  '{AAPL.made_up}.',
  'See {AAPL.grade',
  'Look at ABCD.',
  'See https://example.com.',
];

const LEFT_TO_THE_REVIEW = [
  'Apple is as safe as a savings account.',
  'A lower fee leaves more for the holder.',
  'Ford (F) and 3M are both in the S&P 500.',
  'Momentum is judged by the 200-day average and the 12-month return.',
  'A P/E is a price over earnings, as D/E is debt over equity.',
  'Try /discover stock min_roe=25% for more.',
  'Das KGV sagt wenig über die Qualität. {AAPL.price_earnings}.',
  'A pesar de su deuda, es una empresa muy rentable.',
  'Ford is cheap. {AAPL.price_earnings}.',
];

it("refuses a figure, a grade, a link, an unknown ticker and another asset's citation", async () => {
  const book = await bookOf();
  expect(REFUSED.filter((text) => faultsOf(text, book).length === 0)).toEqual([]);
  expect(faultsOf('Yes, it grew 45%.', book, 'It grew 45%, right?')).toHaveLength(1);
});

it('does not judge words', async () => {
  const book = await bookOf();
  expect(LEFT_TO_THE_REVIEW.flatMap((text) => faultsOf(text, book))).toEqual([]);
});

it('writes a citation as a phrase among words, and as a sentence where it stands alone', async () => {
  const book = await bookOf();
  const expected = {
    'Apple has {{ aapl.profit_margin }}.': 'Apple has a net margin of 25%.',
    "Apple's net margin is {AAPL.net_margin}.": "Apple's net margin is 25%.",
    "Apple's {AAPL.net_margin} is wide.": "Apple's net margin of 25% is wide.",
    'Apple has a wide {AAPL.net_margin}.': 'Apple has a wide net margin of 25%.',
    "Apple's gross margin is {AAPL.net_margin}.": "Apple's gross margin is a net margin of 25%.",
    '{F.price_earnings} makes Ford look cheap.': 'A P/E of 8 makes Ford look cheap.',
    'Ford is cheap. It has {F.price_earnings}.': 'Ford is cheap. It has a P/E of 8.',
    'Ford is cheap. It has {AAPL.price_earnings}.': 'Ford is cheap. It has a P/E of 30 for AAPL.',
    'Ford has {AAPL.price_earnings}, and Apple {F.price_earnings}.':
      'Ford has a P/E of 30 for AAPL, and Apple a P/E of 8 for F.',
    'Ford is cheap. Toyota has {F.price_earnings}.': 'Ford is cheap. Toyota has a P/E of 8 for F.',
    '{AAPL.net_margin}': "AAPL's net margin is 25% (the fiscal year to 2023-12-31).",
    '{compare.price_earnings}': 'By P/E, from highest to lowest: AAPL at 30, MMM at 9 and F at 8.',
    '{F.price_earnings} That is all.\nReally.': "F's P/E is 8. That is all.\nReally.",
  };
  const written = Object.keys(expected).map((text) => [text, joined(writeOut(sentencesOf(text, book), book))]);
  expect(Object.fromEntries(written)).toEqual(expected);
});

it('gives a phrase its period where that is not the latest', () => {
  const measure = { label: 'operating margin', value: 0.2, unit: 'percent', text: '20%', period: 'fiscal 2019' };
  expect(measured('X', 'margin', measure).phrase).toBe('an operating margin of 20% (fiscal 2019)');
  expect(measured('X', 'margin', { ...measure, isLatest: true }).phrase).toBe('an operating margin of 20%');
});
