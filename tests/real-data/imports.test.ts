import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readPositions } from '../../src/features/portfolio/import/read.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const CASES = ['cases', 'harder'].flatMap((folder) => {
  const answers = shared('imports', folder, 'expected.json');
  const expected = existsSync(answers) ? JSON.parse(readFileSync(answers, 'utf8')) : {};
  return Object.entries(expected).map(([file, answer]) => [`${folder}/${file}`, answer]);
});

/** Model-labelled from each file's rows: some of what it settles, how many in all, and some assets that it does not. */
const SAMPLES = {
  'coinbase.csv': [{ XRP: 156.145683 }, 1, 'BTC ETH'],
  'cryptocom.csv': [{ SOL: 3.3, AVAX: 5, XRP: 3059.220008 }, 5, 'CRO USDT EGLD ETHW'],
  'directa.csv': [{ ICOV: 3, IEVL: 22 }, 10, 'AV'],
  'etoro.csv': [{ SLAB: 0.219575 }, 2, 'AMD OLED NKE'],
  'freetrade.csv': [{ ATST: 421, VWRL: 11 }, 2, 'NVDA AAPL'],
  'ibkr-trades.csv': [{ US9220427424: 323, CH0111762537: 7 }, 2, ''],
  'revolut-invest.csv': [{ O: 1.63453043 }, 1, 'MA TSLA MSFT WBD'],
  'schwab.csv': [{ AVGO: 10, LCID: 50, AMC: 38 }, 5, 'SPY FIHBX APE'],
  'swissquote.csv': [{ KROP: 850, ORFN: 200 }, 4, 'VDEM VWRD VEUD WDSC'],
  'traderepublic.csv': [{ SI0031102120: 5 }, 2, 'US88160R1014'],
  'xtb.csv': [{ 'SPYL.DE': 214.5658, 'FLOA.L': 16.7399 }, 3, 'XRAY'],
};

describeWithRealData('files that are easy to misread', () => {
  it.each(CASES)('imports %s', async (file, expected) => {
    const { say } = await testApp(filesEnv(shared('market')));
    const { json, error } = await say(`/portfolio import ${shared('imports', file)}`);
    if (error && expected.or_refusal) return expect(error).toContain('several dates');
    expect(error).toBeUndefined();
    const { holdings } = json;
    const keyOf = ({ symbol, isin }) => (isin in expected.holdings ? isin : symbol.replace(/\.NE$/, ''));
    const by = (field, resolved = true) =>
      Object.fromEntries(
        holdings.filter((each) => each.resolved === resolved).map((each) => [keyOf(each), each[field]]),
      );
    expect([by('quantity'), by('quantity', false)]).toEqual([expected.holdings, expected.unresolved ?? {}]);
    expect(by('average_cost')).toMatchObject(expected.average_cost ?? {});
    expect(by('asset_type')).toMatchObject(expected.asset_types ?? {});
    if (expected.or_warning) expect(json.warnings.join()).toContain(expected.or_warning);
    for (const field of ['asset_type', 'cost_currency'].filter((each) => expected[each]))
      expect(new Set(Object.values(by(field)))).toEqual(new Set([expected[field]]));
  });

  it('has an answer for every sample', () => {
    expect(readdirSync(shared('imports', 'samples')).sort()).toEqual(Object.keys(SAMPLES));
  });

  it.each(Object.entries(SAMPLES))(
    'builds what %s settles, and names what it does not',
    async (file, [some, all, open]) => {
      const { positions, doubts } = await readPositions(readFileSync(shared('imports', 'samples', file)), file);
      expect(
        Object.fromEntries(positions.map(({ symbol, isin, quantity }) => [symbol ?? isin, quantity])),
      ).toMatchObject(some);
      expect(positions).toHaveLength(all);
      expect(doubts.map(({ label }) => label)).toEqual(expect.arrayContaining(open.split(' ').filter(Boolean)));
    },
  );
});
