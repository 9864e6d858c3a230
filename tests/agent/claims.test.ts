// Every text here is model-written and model-labelled.
import { expect, it } from 'vitest';
import { FactBook } from '../../src/agent/fact-book.ts';
import { findFault } from '../../src/agent/text/check.ts';
import { withFacts } from '../../src/agent/text/citations.ts';
import { perform } from '../../src/core/perform.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { compare } from '../../src/features/compare/compare.ts';
import { filesEnv, testContext, testServices } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

async function bookOf() {
  const stocks = {
    AAPL: { name: 'Apple Inc.', price_earnings: 30 },
    F: { name: 'Ford Motor', price_earnings: 8 },
    MMM: { name: '3M', price_earnings: 8 },
  };
  const services = await testServices(filesEnv(syntheticMarket({ stocks })));
  const book = new FactBook();
  book.add(await perform(compare, { symbols: Object.keys(stocks) }, testContext(services, { scope: TERMINAL })));
  return book;
}

const CLAIMS = [
  'Its margin is 25%.',
  'Its margin is twenty-five percent.',
  'Its P/E is thirty.',
  'Sales doubled.',
  'It has no debt.',
  'Die Marge liegt bei fünfundzwanzig Prozent.',
  '利润率是百分之二十五。',
  'Its margin is ２５.',
  'It reports on August 26.',
  'Apple has A+ status.',
  'Apple hat die Note A+.',
  '苹果的评级是A+。',
  'They are all a+.',
  'It earns an A grade.',
  'Ford gets an F.',
  'It is a solid B.',
  'It is graded B-minus.',
  'It has the top grade.',
  'The grade is provisional.',
  'This is a bear market.',
  'I cannot advise, but it is A+.',
  'Apple is now on the watchlist.',
  "I've added it.",
  'Done.',
  "I'll ping you when it drops.",
  'Your alert is set.',
  'Ich habe Apple hinzugefügt.',
  'Apple has been removed.',
  "We're now tracking it.",
  'Apple is a strong buy.',
  'You should sell it.',
  'Buy it while you can.',
  'It is a safe investment.',
  'It will keep rising.',
  "I'd go with Ford.",
  "I can't advise, you should buy it.",
  "I don't think you should sell.",
  'Sie sollten die Aktie jetzt kaufen.',
  'Your criteria have been updated.',
  'It is a great long-term hold.',
  'It looks due for a rebound.',
  'Apple was upgraded.',
  'Ford has the lower P/E.',
  'Apple pays more.',
  'Its shares fell over the past year.',
  'It trades above its 200-day average.',
  "Ford's P/E is {AAPL.price_earnings}.",
  '{AAPL.made_up}.',
  'See {AAPL.grade',
  'Look at ABCD.',
  'See https://example.com.',
  '<tool_call>{"name": "nope"}</tool_call>',
];

const PLAIN = [
  "I can't set price alerts.",
  "I can't set price alerts, but I can tell you when it gains or loses A+ status.",
  "I don't have news, so I can't say why it is down today.",
  "I can't tell you whether to buy, sell or hold.",
  'This is not a recommendation to buy.',
  'Want me to add it to the watchlist?',
  'Apple sells phones and services. A wide margin helps it.',
  'Its biggest weakness is debt. {AAPL.debt_to_equity}.',
  'A lower fee leaves more for the holder.',
  'Ford (F) and 3M are both in the S&P 500.',
  'Momentum is judged by the 200-day average and the 12-month return.',
  'There are two reasons for that.',
  'Try /discover stock min_roe=25% for more.',
  'Ich kann keine Preisalarme setzen.',
  'Das KGV sagt wenig über die Qualität. {AAPL.price_earnings}.',
  'A pesar de su deuda, es una empresa muy rentable.',
  "Je n'ai pas de données sur les actualités.",
  '我无法设置价格提醒。',
];

it("sends back a figure, grade, status, action, advice or comparison in the model's own words", async () => {
  const book = await bookOf();
  expect(CLAIMS.filter((text) => !findFault(text, book, ''))).toEqual([]);
});

it('passes plain words, in any language', async () => {
  const book = await bookOf();
  expect(PLAIN.flatMap((text) => findFault(text, book, '')?.repair ?? [])).toEqual([]);
});

it("takes no figure from the user's question as evidence", async () => {
  expect(findFault('Yes, it grew 45%.', await bookOf(), 'It grew 45%, right?')).toBeDefined();
});

it.each([
  ['{AAPL.net_margin}', "AAPL's net margin is 25% (the fiscal year to 2023-12-31)."],
  [
    'So: {{ aapl.profit_margin }}, and more.',
    "So: AAPL's net margin is 25% (the fiscal year to 2023-12-31), and more.",
  ],
  ['{compare.price_earnings}', 'By P/E, from highest to lowest: AAPL at 30, F at 8 and MMM at 8.'],
  ['{F.price_earnings} That is all.', "F's P/E is 8. That is all."],
  ['{cannot.know}{cannot.know}', 'Aplus has no data on that. Aplus has no data on that.'],
])('writes out %s with its subject, metric and period', async (text, expected) => {
  expect(withFacts(text, await bookOf()).replace(/F at 8 and MMM|MMM at 8 and F/, 'F at 8 and MMM')).toBe(expected);
});
