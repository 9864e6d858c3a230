import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseCriteria } from '../../../src/input/criteria.ts';
import { ASSET_TYPES, SEARCHED_TOGETHER, typeNamed } from '../../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../../src/scoring/settings.ts';
import { groupsOf } from '../../../src/screening/screen.ts';
import { filesEnv, testServices } from '../../support/context.ts';
import { syntheticMarket, writeMarket } from '../../support/synthetic-market.ts';

const FUNDS = {
  BOND: { holds: 'bonds', expense_ratio_pct: 0.04 },
  BASE: {},
  HUGE: { aum: 9e10 },
  CHEAP: { expense_ratio_pct: 0.02, aum: 2e9 },
  EURO: { region: 'EU', ucits: true, expense_ratio_pct: 0.05 },
  YOUNG: { inception: '2021-07-05' },
  DEAR: { expense_ratio_pct: 0.9 },
  BLIND: { price: () => undefined },
  TINY: { aum: 5e8 },
  ASIA: { region: 'JP' },
};

const symbols = (scored) => scored.map(({ snapshot }) => snapshot.asset.symbol).join(' ');

async function open(description) {
  const folder = syntheticMarket(description);
  const { discovery } = await testServices(filesEnv(folder));
  const screen = (type, request) => discovery.screen(typeNamed(type), { settings, ...request }, {});
  return { folder, discovery, screen };
}

it('ranks by score, then fee, then size, with firm grades before provisional ones', async () => {
  const found = await (await open({ funds: FUNDS })).screen('etf');
  expect(symbols(found.aPlus)).toBe('CHEAP HUGE BASE BOND EURO YOUNG');
  expect(symbols(found.others)).toBe('DEAR BLIND');
  expect(found).toMatchObject({ lookedAt: 10, passed: 8, ungraded: 0 });
  expect(groupsOf(found).map(({ name, members }) => [name, members.length])).toEqual([
    ['Equity', 5],
    ['Bonds', 1],
  ]);
});

it.each([
  ['a given criterion', { criteria: parseCriteria({ max_expense_ratio: 0.025 }, ASSET_TYPES) }, 'CHEAP'],
  ['a higher floor', { criteria: { etf_min_aum_billions: 50 } }, 'HUGE'],
  ['a region', { regions: ['EU'] }, 'EURO'],
  ['UCITS, for a European', { settings: { ...settings, homeRegion: 'CH' } }, 'EURO'],
  ['a sector', { sector: 'bond' }, 'BOND'],
  ['every criterion, when strict', { strict: true }, 'CHEAP HUGE BASE BOND EURO BLIND'],
])('filters by %s', async (_, request, expected) => {
  const { aPlus, others } = await (await open({ funds: FUNDS })).screen('etf', request);
  expect(symbols([...aPlus, ...others])).toBe(expected);
});

it('lets a saved criterion act through the score, and not as a filter', async () => {
  const { screen } = await open({ stocks: { GOOD: {} } });
  const overrides = { stock_min_roe: 0.26 };
  expect(symbols((await screen('stock', { settings: { ...settings, overrides } })).aPlus)).toBe('GOOD');
  expect((await screen('stock', { criteria: overrides })).passed).toBe(0);
  await expect(screen('stock', { sector: 'mining' })).rejects.toThrow(/Try Information Technology/);
});

it('counts what it could not grade', async () => {
  const { screen } = await open({ coins: { BTC: {}, PEG: { kind: 'stablecoin' } } });
  expect(await screen('crypto')).toMatchObject({ lookedAt: 2, passed: 2, ungraded: 1 });
});

it('names a type that fails and shows the rest', async () => {
  const { folder, discovery } = await open({ stocks: { GOOD: {} }, funds: { FUND: {} }, coins: { BTC: {} } });
  writeFileSync(join(folder, 'etf/prices.csv'), 'nonsense\n');
  const { screens, failures } = await discovery.discover(SEARCHED_TOGETHER, { settings }, {});
  expect(screens.map((each) => symbols(each.aPlus))).toEqual(['GOOD', 'BTC']);
  expect(failures).toMatchObject([{ type: { name: 'etf' }, message: expect.stringContaining('etf/prices.csv') }]);
  await expect(discovery.discover([typeNamed('etf')], { settings }, {})).rejects.toThrow(/no header row/);
});

it('reuses a result until the criteria or the market change', async () => {
  const { folder, screen } = await open({ stocks: { GOOD: {} } });
  const { aPlus } = await screen('stock');
  expect((await screen('stock')).aPlus).toBe(aPlus);
  expect((await screen('stock', { criteria: { stock_min_roe: 0.9 } })).aPlus).toEqual([]);
  writeMarket(folder, { stocks: { GOOD: {} }, macro: { vix: 40 } });
  expect((await screen('stock')).conditions.regime).toBe('high_vol');
});

it('lists the same nearest funds as ranking them all would', async () => {
  const fees = Array.from({ length: 900 }, (_, i) => (200 + ((i * 617) % 900)) / 1000);
  const funds = Object.fromEntries(
    fees.map((fee) => [`F${Math.round(fee * 1000)}`, { expense_ratio_pct: fee, price: () => undefined }]),
  );
  const { others, passed } = await (await open({ funds })).screen('etf');
  expect(passed).toBe(900);
  expect(symbols(others)).toBe(Array.from({ length: 200 }, (_, i) => `F${200 + i}`).join(' '));
});
