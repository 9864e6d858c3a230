import fc from 'fast-check';
import { expect, it } from 'vitest';
import { paginate } from '../../../src/surfaces/chat/pages.ts';
import { fits, renderPage, tagged } from '../../../src/surfaces/slack/render.ts';
import { typedText } from '../../../src/surfaces/slack/text.ts';
import { readMessage } from '../../fakes/slack/blocks.ts';
import { PICTURE, page } from './set-up.ts';

const MARKUP =
  '<!channel> @everyone <@U123> <!subteam^S1> <https://a.example|bank> www.a.example *b* _i_ ~s~ `c` &amp;';
const piece = fc.oneof(
  fc.constantFrom(...MARKUP.split(' '), ' ', '\n', '"', '\\', '\u0001', '株式会社', 'شركة', '👩‍👩‍👧', '/help'),
  fc.string({ unit: 'grapheme', maxLength: 8 }),
);
const short = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));
const long = fc.tuple(short, fc.integer({ min: 1, max: 120 })).map(([text, times]) => text.repeat(times));
const text = fc.oneof({ arbitrary: short, weight: 3 }, { arbitrary: long, weight: 1 });
const row = fc.record(
  { text, label: text, mark: fc.constantFrom('pass', 'bullet'), bar: fc.double({ min: 0, max: 1, noNaN: true }) },
  { requiredKeys: ['text'] },
);
const cards = fc.record({
  banner: fc.option(text, { nil: undefined }),
  title: text,
  tone: fc.constantFrom('excellent', 'neutral', 'error'),
  sections: fc.array(fc.record({ heading: text, rows: fc.array(row, { minLength: 1, maxLength: 8 }) })),
  analysis: text,
  footer: fc.array(text, { maxLength: 4 }),
  buttons: fc.array(text, { maxLength: 20, size: 'max' }),
});

const visible = (words = '') => words.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '');

function holdsInOrder(whole, part) {
  let at = 0;
  for (const character of part) {
    at = whole.indexOf(character, at) + 1;
    if (at === 0) return false;
  }
  return true;
}

function shown(card) {
  const buttons = card.buttons.map((label, i) => ({ label, id: `c:${i}`.padEnd(100, '"') }));
  const picture = { ...PICTURE, alt: '"'.repeat(5000) };
  return paginate(card, buttons, fits, (n) => `p:key:${n}`).map((each) => {
    const message = tagged(renderPage({ ...each, picture }, { file: 'F00000001', mention: 'S0GROUP' }), 'x'.repeat(70));
    expect(fits(each)).toBe(true);
    return readMessage(JSON.parse(JSON.stringify(message)));
  });
}

it('renders any card within the limits, with all its text, and with no style, link or stray ping', () => {
  fc.assert(
    fc.property(cards, (card) => {
      const pages = shown(card);
      for (const each of pages) expect(each).toMatchObject({ pings: ['S0GROUP'], links: [], styled: [] });
      const all = visible(pages.map((each) => each.text).join(''));
      const rows = card.sections.flatMap((section) => section.rows.flatMap((each) => [each.label, each.text]));
      expect(holdsInOrder(all, rows.map((each) => visible(each)).join(''))).toBe(true);
      for (const part of [card.title, card.banner, card.analysis, ...card.footer])
        expect(holdsInOrder(all, visible(part))).toBe(true);
    }),
    { numRuns: 100 },
  );
});

it('fits one row with the most that can stand around it', () => {
  const quotes = (length) => '"'.repeat(length);
  const rows = Array(3).fill({ label: quotes(60), text: `/help${quotes(445)}`, bar: 1, mark: 'pass' });
  const sections = [{ heading: quotes(100), rows }];
  const frame = { banner: quotes(200), title: quotes(100), tone: 'error', footer: [quotes(700)] };
  expect(shown({ ...frame, sections, buttons: Array(15).fill(quotes(60)) }).length).toBeGreaterThan(1);
});

it('puts the banner first, then the verdict, and leaves markup as it was written', () => {
  const rows = [{ label: 'Growth', text: MARKUP, bar: 0.3 }];
  expect(
    readMessage(renderPage(page({ banner: 'Old data', sections: [{ rows }], footer: ['Small print'] }))).text,
  ).toBe(`Old data\n🟢 A card\n███░░░░░░░ Growth ${MARKUP}\nSmall print`);
});

it.each([
  ['<http://BRK.B|BRK.B> AT&amp;T', 'BRK.B AT&T'],
  ['&lt;!channel&gt; &amp;lt;', '<!channel> &lt;'],
  ['mention=<!subteam^S012AB|@desk>', 'mention=S012AB'],
  ['<!here> <@U1|ann> <#C1|general> <https://a.example/?a=1&amp;b>', '@here @ann #general https://a.example/?a=1&b'],
])('reads %s as it was typed', (sent, typed) => expect(typedText(sent)).toBe(typed));
