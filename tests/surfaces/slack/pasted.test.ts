import { expect, it } from 'vitest';
import { holdingsOf } from '../../../src/features/portfolio/holdings.ts';
import { pastedTables } from '../../../src/surfaces/slack/text.ts';
import { idOf } from '../../fakes/slack/workspace.ts';
import { replyTo, started } from './set-up.ts';

const rich = (...elements) => ({ type: 'rich_text', elements: [{ type: 'rich_text_section', elements }] });
const table = [
  [rich({ type: 'text', text: 'Symbol', style: { bold: true } }), 'Description', 'Quantity'],
  ['AAPL', 'Apple, "Inc"', { type: 'raw_number', value: 10 }],
  [rich({ type: 'link', url: 'http://BRK.B', text: 'BRK.B' }), null, '1,200.5'],
];
const IMPORTED = [
  ['AAPL', 10],
  ['BRK.B', 1200.5],
];
const held = async ({ services }) =>
  (await holdingsOf(services, `slack:${idOf('U', 'ann')}`)).map(({ symbol, quantity }) => [symbol, quantity]).sort();

it.each(['', 'import these rows'])('imports a table pasted into a direct message with the text "%s"', async (text) => {
  const { slack, chat } = await started();
  expect((await replyTo(slack.direct(text, { table }))).text).not.toContain('Others in the channel');
  expect(await held(chat)).toEqual(IMPORTED);
});

it('imports a table in a channel only by command, answers privately, and warns who else can see it', async () => {
  const { slack, chat } = await started();
  await replyTo(slack.mention('', { table }));
  await replyTo(slack.direct('what is a moat?', { table }));
  expect(await held(chat)).toEqual([]);
  expect(await replyTo(slack.mention('/portfolio import', { table }))).toMatchObject({
    private: true,
    text: expect.stringContaining('Others in the channel can see the rows that you pasted'),
  });
  expect(await held(chat)).toEqual(IMPORTED);
});

it('leaves out the table of a forwarded message, and blocks that are malformed', () => {
  const block = { type: 'table', rows: [[{ type: 'raw_text', text: '-5' }]] };
  const attachments = [{ is_share: true, blocks: [block] }, { blocks: [null, { type: 'table', rows: [7] }] }, {}];
  expect(pastedTables({ attachments })).toEqual([]);
  expect(pastedTables({ attachments, blocks: [block] })).toEqual([[['-5']]]);
});
