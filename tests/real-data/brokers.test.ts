import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { merged } from '../../src/features/portfolio/holdings.ts';
import { readPositions } from '../../src/features/portfolio/import/read.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const read = (file) => readPositions(readFileSync(shared('brokers', file)), file);
const linesOf = (file) => readFileSync(shared('brokers', file), 'utf8').split(/\r?\n/);

/** Where each layout keeps its holdings: the lines, then the columns of the code and the quantity, counted from 1. */
const LAYOUTS = {
  'degiro_portfolio.csv': { from: 3, to: 23, code: 2, quantity: 3 },
  'fidelity_portfolio_positions.csv': { from: 3, to: 3, code: 3, quantity: 5 },
  'fidelity_statement_2019.csv': { from: 9, to: 11, code: 1, quantity: 3 },
  'ibkr_open_positions.csv': { from: 10, to: 11, code: 6, quantity: 7 },
  'schwab_2019.csv': { from: 4, to: 5, code: 1, quantity: 3 },
  'schwab_2026_trimmed.csv': { from: 4, to: 14, code: 1, quantity: 3 },
  'schwab_new_headers.csv': { from: 4, to: 4, code: 1, quantity: 3 },
  'vanguard_positions_and_transactions.csv': { from: 2, to: 5, code: 3, quantity: 4 },
  'yahoo_portfolio.csv': { from: 2, to: 4, code: 1, quantity: 12 },
};

describeWithRealData("brokers' exports", () => {
  it('builds positions from the one file that lists only transactions', async () => {
    const others = readdirSync(shared('brokers')).filter((file) => !LAYOUTS[file]);
    expect(others).toEqual(['trading212_transactions.csv']);
    const { positions, doubts } = await read(others[0]);
    // Lines 3 to 5 are its only purchases. Every other asset is sold, paid on or split without having been bought.
    const bought = linesOf(others[0])
      .slice(2, 5)
      .map((line) => line.split(','));
    expect(positions.map(({ symbol, quantity }) => [symbol, quantity])).toEqual(
      bought.map((cells) => [cells[3], Number(cells[5])]),
    );
    expect(doubts).toHaveLength(6);
  });

  it.each(Object.entries(LAYOUTS))('reads the holdings of %s, and no account number', async (file, layout) => {
    const expected = linesOf(file)
      .slice(layout.from - 1, layout.to)
      .map((line) => line.replaceAll('"', '').split(','))
      .map((cells) => [cells[layout.code - 1], Number(cells[layout.quantity - 1])]);
    const result = await read(file);
    expect(result.positions.map(({ symbol, isin, quantity }) => [symbol ?? isin, quantity])).toEqual(expected);
    expect(JSON.stringify(result)).not.toMatch(/12345678|XXXX/);
  });

  it.each(Object.keys(LAYOUTS))('imports or lists every row of %s but its headers', async (file) => {
    const { positions, skipped } = await read(file);
    const rows = linesOf(file).flatMap((line, i) => (/\w/.test(line) && !/Symbol|,Header,/.test(line) ? [i + 1] : []));
    expect([...positions, ...skipped].map(({ line }) => line).sort((a, b) => a - b)).toEqual(rows);
  });

  it("takes an ISIN from a statement's own section, and a mean cost from lots", async () => {
    expect((await read('ibkr_open_positions.csv')).positions[0]).toMatchObject({
      isin: 'IE00BK5BQT80',
      cost: { amount: 120, currency: 'USD' },
    });
    const [, lots] = merged((await read('yahoo_portfolio.csv')).positions);
    expect([lots.quantity, lots.cost.amount]).toEqual([9, expect.closeTo((5 * 34 + 4 * 33.4) / 9, 8)]);
  });

  it.each(Object.keys(LAYOUTS))('reads back its own export of %s', async (file) => {
    const { say } = await testApp(filesEnv(shared('market')));
    await say(`/portfolio import ${shared('brokers', file)}`);
    const { csv } = (await say('/portfolio export')).result;
    const other = { platform: 'slack', space: 'slack:T', channel: 'slack:C', user: 'slack:U', private: true };
    await say(`/portfolio import\n${csv}`, other);
    expect((await say('/portfolio export', other)).result.csv).toBe(csv);
  });
});
