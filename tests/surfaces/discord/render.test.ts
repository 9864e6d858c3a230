import fc from 'fast-check';
import { expect, it } from 'vitest';
import { paginate } from '../../../src/surfaces/chat/pages.ts';
import { fits, renderPage } from '../../../src/surfaces/discord/render.ts';
import { readMessage } from '../../fakes/discord/reader.ts';
import { messageBreaches } from '../../fakes/discord/rules.ts';
import { PAGE } from './set-up.ts';

const AWKWARD = [
  ...['@everyone', '@here', '<@1>', '<@&2>', '<#3>', '<t:4:R>', '</score:5>', ':smile:', '<:x:6>'],
  ...['[a](https://x.invalid)', 'https://x.invalid/a_b_', '<http://x.invalid>', 'discord.gg/x', 'www.x.invalid'],
  ...['*', '**', '_', '__', '~~', '||', '`', '```', '\\', '# ', '-# ', '> ', '- ', '1. ', '\n', ' ', '://'],
  ...['株式会社', 'صندوق', '👩‍👩‍👧', '𝔘', 'Nestlé', 'word'],
];
const token = fc.oneof({ arbitrary: fc.constantFrom(...AWKWARD), weight: 4 }, fc.string({ maxLength: 4 }));
const short = fc.array(token, { maxLength: 6 }).map((tokens) => tokens.join(''));
const long = fc.tuple(short, fc.integer({ min: 20, max: 300 })).map(([part, times]) => part.repeat(times));
const text = fc.oneof({ arbitrary: short, weight: 5 }, long);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const row = fc.record({
  text,
  label: maybe(text),
  mark: maybe(fc.constantFrom('pass', 'fail', 'unknown', 'bullet')),
  bar: maybe(fc.double({ min: 0, max: 1, noNaN: true })),
});
const anyCard = fc.record({
  banner: maybe(text),
  title: text,
  subtitle: maybe(text),
  tone: fc.constantFrom('excellent', 'good', 'fair', 'poor', 'neutral', 'error'),
  sections: fc.array(fc.record({ heading: maybe(text), rows: fc.array(row, { minLength: 1 }) }), { maxLength: 4 }),
  analysis: maybe(text),
  footer: fc.array(text, { maxLength: 3 }),
});
const dense = (words) => words.replace(/\s/g, '');

function holdsInOrder(whole, part) {
  let at = 0;
  for (const character of part) {
    at = whole.indexOf(character, at) + 1;
    if (at === 0) return false;
  }
  return true;
}

it('renders any card within the limits, with all of its text and no ping, link or markup of its own', () => {
  fc.assert(
    fc.property(anyCard, fc.array(text, { maxLength: 20, size: 'max' }), (card, labels) => {
      const buttons = labels.map((label, i) => ({ label, id: `c:${i}` }));
      const shown = paginate(card, buttons, fits, (page) => `p:key:${page}`).map((page) => {
        const body = renderPage(page);
        const seen = readMessage({ ...body, allowed_mentions: undefined });
        expect([...messageBreaches(body), ...seen.pings, ...seen.links]).toEqual([]);
        // Once our own bars and marks are taken out, the reader sees exactly the page's words.
        const rows = page.sections.flatMap(({ heading, rows }) => [heading, ...rows.flatMap((r) => [r.label, r.text])]);
        const words = dense(seen.text).replace(/⚠️|[█░✅❌❔•]/gu, '');
        expect(words).toBe(dense([page.banner, page.title, page.subtitle, ...rows, ...page.footer].join('')));
        return words;
      });
      const rows = card.sections.flatMap(({ rows }) => rows.flatMap(({ label, text }) => [label, text]));
      expect(holdsInOrder(shown.join(''), dense(rows.join('')))).toBe(true);
      for (const part of [card.banner, card.title, card.subtitle, card.analysis, card.footer.join('')])
        expect(holdsInOrder(shown.join(''), dense(part ?? ''))).toBe(true);
    }),
    { numRuns: 100 },
  );
});

it('says that a page fits only while Discord takes it with a role, counting escapes', () => {
  const page = (text) => ({ ...PAGE, sections: [{ rows: [{ text }] }] });
  const room = 4000 - '### A synthetic alert'.length - '<@&>'.length - 20;
  const texts = ['a'.repeat(room), 'a'.repeat(room + 1), '*'.repeat(room >> 1), '*'.repeat((room >> 1) + 1)];
  expect(texts.map((text) => fits(page(text)))).toEqual([true, false, true, false]);
});

it('puts the banner above the card and the picture under the title, and keeps line breaks', () => {
  const sections = [{ heading: 'Parts', rows: [{ bar: 0.7, label: 'Risk', text: '-0.5 (P/E 12.3)\n- Debt' }] }];
  const page = { ...PAGE, banner: 'Old data', subtitle: 'Under it', sections };
  const [above, container] = renderPage(page, { chart: { name: 'chart.png', alt: 'A chart' } }).components;
  expect(above.content).toBe('⚠️ **Old data**');
  expect(container.components).toMatchObject([
    { content: '### A synthetic alert\nUnder it' },
    { items: [{ media: { url: 'attachment://chart.png' }, description: 'A chart' }] },
    { content: '**Parts**\n`███████░░░` **Risk** -0.5 (P/E 12.3)\n\\- Debt' },
  ]);
});

it('gives each tone its own colour', () => {
  const tones = ['excellent', 'good', 'fair', 'poor', 'neutral', 'error'];
  expect(new Set(tones.map((tone) => renderPage({ ...PAGE, tone }).components[0].accent_color)).size).toBe(6);
});
