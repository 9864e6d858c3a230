import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { storeImport } from '../dist/src/features/portfolio/edit.js';
import { holdingsIn } from '../dist/src/features/portfolio/import/holdings.js';
import { builtApp } from './support/app.ts';
import { longestTurn } from './support/holds.ts';
import { report, shown } from './support/measure.ts';

const TARGET_MS = 100;
const times = (count, row) => Array.from({ length: count }, (_, i) => row(i));
const day = (i) => new Date(Date.UTC(2012, 0, 1 + i)).toISOString().slice(0, 10);
const cell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
const sheetRow = (symbol, quantity) => `<row>${cell(symbol)}${cell(quantity)}${cell('x').repeat(45)}</row>`;
const ofxPosition = (i) =>
  `<POSSTOCK><SECID><UNIQUEID>Q${i % 500}<UNIQUEIDTYPE>TICKER</SECID><UNITS>2<UNITPRICE>3<MEMO>${'m'.repeat(90)}</POSSTOCK>`;

/** Each names 500 assets that no provider knows. All but the first are near a limit on size. */
const FILES = {
  '500 unknown symbols': ['symbol,quantity', ...times(500, (i) => `Q${i},1`)].join('\n'),
  '5,000 wide rows': [
    `symbol,quantity${',x'.repeat(32)}`,
    ...times(5000, (i) => `Q${i % 500},1${',"1.5"'.repeat(32)}`),
  ].join('\n'),
  '5,000 transactions': [
    'Date,Action,Symbol,Quantity,Price,Note',
    ...times(5000, (i) => `${day(i)},Buy,Q${i % 500},1.5,$20.25,"${'n'.repeat(160)}"`),
  ].join('\n'),
  'an OFX file': `OFXHEADER:100\n<OFX>${times(5000, ofxPosition).join('\n')}</OFX>`,
  'a workbook': zipSync({
    'xl/workbook.xml': strToU8('<sheet r:id="a"/>'),
    'xl/_rels/workbook.xml.rels': strToU8('<Relationship Id="a" Target="worksheets/1.xml"/>'),
    'xl/worksheets/1.xml': strToU8(
      sheetRow('symbol', 'quantity') + times(5000, (i) => sheetRow(`Q${i % 500}`, 1)).join(''),
    ),
  }),
};

it.each(Object.keys(FILES))('keeps the event loop turning while it imports %s', async (name) => {
  const { services } = await builtApp();
  const importFile = async (file) => storeImport(services, 'user', await holdingsIn(services.market, file, 'file'));
  // A running bot has its lists loaded.
  await importFile(Buffer.from('KO 1\nQQQQQ 1'));
  const bytes = Buffer.from(FILES[name]);
  const { clock, processor, result } = await longestTurn(() => importFile(bytes));
  expect(result.holdings).toHaveLength(500);
  const measured = `${shown(clock)} ms (${shown(processor)} ms of processor time)`;
  report(`Longest stall in importing ${name}`, measured, `${TARGET_MS} ms`, clock <= TARGET_MS);
});
