import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { aplus } from '../../support/cli.ts';
import { scratchFolder } from '../../support/context.ts';

const FUND = {
  symbol: 'X',
  asset_type: 'etf',
  fundamental_data: { expense_ratio: 0.05, aum: 5e9, tracking_error: 0.001, history_years: 5 },
};

it('answers piped lines to their end, and makes its database in the data folder', async () => {
  const env = { DISCOVERY_DATABASE_URL: '', XDG_DATA_HOME: scratchFolder() };
  const { stdout, code } = await aplus('', { input: '/score AAPL\r\n\ndiscover crypto', env });
  expect(stdout).toMatch(/AAPL: A-[\s\S]*1 coin has A\+ status/);
  expect(code).toBe(0);
});

it('prints JSON alone on stdout', async () => {
  const { stdout, stderr } = await aplus(['score', 'Apple Inc.', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ symbol: 'AAPL', grade: 'A-', is_a_plus_candidate: false, built_in: true });
  expect(stderr).toBe('');
});

it.each([
  ['score APPL', {}, 'Did you mean AAPL'],
  ['score AAPL --as-of 01/02/2024', {}, 'not a date written YYYY-MM-DD'],
  ['grade missing.json', {}, 'there is no such file'],
  ['docter', {}, 'Did you mean aplus doctor?'],
  ['serve-now', {}, 'aplus --help lists them'],
  ['export bonds', {}, 'not an asset type'],
  ['regime', { DISCOVERY_A_PLUS_THRESHOLD: '95' }, 'DISCOVERY_A_PLUS_THRESHOLD must be a number from 0.9 to 1'],
  ['regime', { DISCOVERY_DATA_PROVIDERS: 'files' }, 'needs DISCOVERY_DATA_DIR'],
])('fails on "%s" with one line on stderr', async (args, env, message) => {
  const { stdout, stderr, code } = await aplus(args, { env });
  expect([stdout, code, stderr.trim().split('\n').length]).toEqual(['', 1, 1]);
  expect(stderr).toContain(message);
});

it('grades supplied figures, also from a file that Windows saved', async () => {
  const file = join(scratchFolder(), 'fund.json');
  writeFileSync(file, `\ufeff${JSON.stringify({ ...FUND, market_context: { vix: 35 } })}`, 'utf16le');
  const score = JSON.parse((await aplus(['grade', file, '--json'])).stdout);
  expect(score).toMatchObject({ final_score: 1, grade: 'A+', provisional: true, confidence_level: 0.41 });
  expect(score.criteria_used).toMatchObject({ quality_weight: 1.2, volatility_penalty: 1.5, max_expense_ratio: 0.15 });
  expect(score.rationale[0]).toMatch(/^Low expense ratio/);
});

it.each([
  ['token --help', '--days N'],
  ['help restore', '--replace'],
  ['portfolio add -h', 'cost:'],
  ['EXPORT Stock --JSON --as_of=2026-08-21', '"symbol": "NVDA"'],
])('answers "%s"', async (args, text) => {
  expect((await aplus(args)).stdout).toContain(text);
});

it('scores a ticker that stands alone on a line, and takes other words as a question', async () => {
  const { stdout, stderr } = await aplus('', { input: 'NVDA\n$aapl\nall\nwhat now' });
  expect(stdout + stderr).not.toMatch(/ALL|"all"/);
  expect(stdout).toMatch(/NVDA: A\+[\s\S]*AAPL: A-[\s\S]*Ask about an asset/);
});

it('refuses a grade file past the limit', async () => {
  expect((await aplus('grade -', { input: ' '.repeat(65_537) })).stderr).toContain('limit of 64 KiB');
});

it('exports the same assets as CSV and as JSON', async () => {
  const [csv, json] = await Promise.all([aplus('export crypto'), aplus('export crypto --json')]);
  const rows = parse(csv.stdout, { columns: true });
  expect(rows[0]).toMatchObject({ symbol: 'BTC', grade: 'A+', commits_4w: '' });
  expect(rows.map((row) => Number(row.final_score))).toEqual(JSON.parse(json.stdout).map((score) => score.final_score));
});

it('reads .env, under the environment', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), '\ufeffDISCOVERY_A_PLUS_THRESHOLD = 0,99\r\nDISCOVERY_CONFIDENCE_THRESHOLD=0.5\r\n');
  const { stdout } = await aplus('score NVDA --json', { cwd, env: { DISCOVERY_CONFIDENCE_THRESHOLD: '0.9' } });
  expect(JSON.parse(stdout)).toMatchObject({
    grade: 'A',
    criteria_used: { a_plus_threshold: 0.99, confidence_threshold: 0.9 },
  });
});
