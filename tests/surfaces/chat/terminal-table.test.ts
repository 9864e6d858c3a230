import { expect, it } from 'vitest';
import { card, lines } from '../../../src/core/card.ts';
import { renderCard } from '../../../src/surfaces/terminal/render.ts';

const LIST = card({
  title: 'Funds',
  subtitle: 'Two of them',
  table: {
    columns: [{ title: 'Fund' }, { title: 'Name' }, { title: 'Fee', align: 'right' }],
    rows: [
      [{ text: 'AA' }, { text: 'A synthetic world fund' }, { text: '0.03%' }],
      [{ text: 'BBBBB' }, { text: 'Bonds' }, { text: '1%' }],
    ],
  },
  sections: [{ rows: lines('One\nTwo') }],
});

it('aligns the columns of a table, and wraps only its words on a narrow screen', () => {
  expect(renderCard(LIST, { color: false, columns: 28 }).split('\n')).toEqual([
    'Funds',
    'Two of them',
    '',
    'Fund   Name              Fee',
    'AA     A synthetic     0.03%',
    '       world fund',
    'BBBBB  Bonds              1%',
    '',
    'One',
    'Two',
  ]);
});
