import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { slide, steady, writeMarket } from '../../tests/support/synthetic-market.ts';

const REAL = resolve(import.meta.dirname, '../../../shared/market');

const named = (letter, count, make) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`${letter}${i.toString(36).toUpperCase().padStart(3, '0')}`, make(i)]),
  );

/** A made-up market of the real one's size, in which some stocks fall in the spring of 2025. */
function synthetic(folder) {
  const stocks = named('S', 503, (i) => ({
    statement: { debt: i % 20 < 2 ? 0 : (i % 20) * 2e9 },
    price: slide('2025-03-01', '2025-04-10', i % 2 ? -0.3 : 0, steady(0.15, `stock ${i}`)),
  }));
  const funds = named('F', 9610, (i) => ({
    expense_ratio_pct: 0.03 + (i % 97) / 100,
    aum: 1e7 * 2 ** (i % 11),
    ...(i >= 156 && { price: () => undefined }),
  }));
  const coins = { BTC: {}, ETH: {}, ...named('C', 47, () => ({})) };
  return writeMarket(folder, { stocks, funds, coins, start: '2017-01-02', end: '2026-08-21' });
}

/** Chooses the market, and at the end prints what each benchmark reported. */
export default function setUp() {
  const scratch = mkdtempSync(join(tmpdir(), 'aplus-bench-'));
  const isReal = existsSync(REAL) && !process.env.BENCH_SYNTHETIC;
  process.env.BENCH_MARKET = isReal ? REAL : synthetic(join(scratch, 'market'));
  process.env.BENCH_REPORT = join(scratch, 'report.md');
  const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
  writeFileSync(
    process.env.BENCH_REPORT,
    `${isReal ? 'Real' : 'SYNTHETIC'} market data; ${machine}.\n\n| Work | Measured | Target | Met |\n|---|---|---|---|\n`,
  );
  return () => {
    console.log(`\n${readFileSync(process.env.BENCH_REPORT, 'utf8')}`);
    rmSync(scratch, { recursive: true });
  };
}
