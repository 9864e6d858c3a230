// A worker cannot load TypeScript on Node 20, so these run the build.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { COMMANDS } from '../../dist/commands/index.js';
import { loadConfig } from '../../dist/src/config.js';
import { readPositions } from '../../dist/src/features/portfolio/import/read.js';
import { parseCriteria, showOverrides } from '../../dist/src/input/criteria.js';
import { parseNumber } from '../../dist/src/input/numbers.js';
import { parseDate } from '../../dist/src/input/values.js';
import { LIMITS } from '../../dist/src/lib/limits.js';
import { parseSymbol } from '../../dist/src/market/symbols.js';
import { ASSET_TYPES } from '../../dist/src/scoring/registry.js';
import { parseInvocation } from '../../dist/src/surfaces/chat/invocation.js';
import { withDotEnv } from '../../dist/src/surfaces/cli/dot-env.js';
import { run as grade } from '../../dist/src/surfaces/cli/grade.js';
import { damage, encode, mutate, stretch, wordOf } from './mutate.js';
import * as SAMPLES from './samples.js';

const ACTIONS = COMMANDS.flatMap(({ actions }) => actions);
const CRITERIA = ASSET_TYPES.flatMap(({ criteria }) => Object.keys(criteria));
const COMMAND = {
  samples: [...ACTIONS.flatMap(({ examples }) => examples), '/discover etf --strict criteria="min_aum_billions=500m"'],
  words: [
    ...COMMANDS.map(({ name }) => name),
    ...ACTIONS.flatMap(({ name, options }) => [name || ' vs ', ...options.map((option) => ` ${option.name}=`)]),
    ...CRITERIA.map((name) => ` ${name}=`),
  ],
};
/** As a platform with typed options sends them. */
const TYPED_CRITERIA = { ...COMMAND, samples: ['min_roe=25%, strict_curve=yes', 'min_roe=1% min_roe=2%'] };
const CRITERION_VALUES = { ...SAMPLES.NUMBERS, samples: ['25%', '0,25', '0.1', '500m', '2 bn', '10', 'yes', 'US, EU'] };

/** A case is a sample with a few edits or, where `long`, one that is filled up to `limit`. */
const textFrom =
  ({ samples, words }, limit) =>
  (random, long) =>
    long ? stretch(random, random.pick(samples), words, limit) : mutate(random, random.pick(samples), words);

const bytesFrom = (grammar, limit) => (random, long) => encode(random, textFrom(grammar, limit)(random, long));

function workbook(random, long) {
  const { parts, words } = SAMPLES.WORKBOOK;
  const name = random.oneIn(2) ? 'xl/worksheets/1.xml' : random.pick(Object.keys(parts));
  const changed = textFrom({ samples: [parts[name]], words }, 10 * LIMITS.portfolioFileBytes - 1000)(random, long);
  const files = Object.entries({ ...parts, [name]: changed }).map(([path, xml]) => [path, strToU8(xml)]);
  const bytes = zipSync(Object.fromEntries(files), { level: long ? 1 : random.pick([0, 1]), mtime: '2024-01-01' });
  return !long && random.oneIn(4) ? damage(random, bytes) : bytes;
}

function supplied(random, long) {
  const input = structuredClone(random.pick(SAMPLES.SUPPLIED));
  const type = ASSET_TYPES.find(({ name }) => name === input.asset_type);
  const known = { fundamental_data: Object.keys(type.metrics), custom_criteria: Object.keys(type.criteria) };
  const words = [...known.fundamental_data, ...known.custom_criteria];
  if (long || random.oneIn(4))
    return bytesFrom({ samples: [JSON.stringify(input)], words }, LIMITS.gradeFileBytes)(random, long);
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    const section = random.pick([
      'symbol',
      'fundamental_data',
      'fundamental_data',
      'market_context',
      'custom_criteria',
    ]);
    const target = input[section]?.constructor === Object ? input[section] : input;
    const keys = [...Object.keys(target), ...(known[section] ?? ['regime'])];
    const key = random.oneIn(8) ? wordOf(random, keys).repeat(random.pick([1, 1, 2000])) : random.pick(keys);
    const value = structuredClone(random.oneIn(4) ? wordOf(random, words) : random.pick(SAMPLES.JSON_VALUES));
    Object.defineProperty(target, key, { value, enumerable: true, configurable: true });
  }
  return Buffer.from(JSON.stringify(input));
}

async function positions(bytes) {
  const read = await readPositions(bytes, 'The file');
  assert(read.positions.length > 0 && read.positions.length <= LIMITS.portfolioRows, 'the count of positions');
  for (const { symbol, isin, name, quantity, cost } of read.positions) {
    assert(symbol || isin || name, 'a position names its asset');
    assert(quantity > 0 && (!cost || cost.amount > 0), 'amounts are above zero');
  }
  for (const { line } of [...read.positions, ...read.skipped, ...read.doubts])
    assert(Number.isSafeInteger(line) && line > 0, 'a line is a whole number');
  return read;
}

/** `cases` is the size of a quick run, and one case in `longEvery` is as long as the input's limit allows. */
export const TARGETS = {
  'command text': {
    cases: 4000,
    longEvery: 10,
    make: (random, long) =>
      random.oneIn(4)
        ? { command: 'discover', values: { criteria: textFrom(TYPED_CRITERIA, 7900)(random, long) } }
        : textFrom(COMMAND, LIMITS.commandCharacters)(random, long),
    parse(input) {
      const { action, args } = parseInvocation(input);
      for (const { name, required } of action.options)
        assert(!required || args.text(name) || name === 'criteria', name);
      const read = { integer: args.integer, flag: args.flag };
      return [
        action.options.map(({ name, kind }) => (read[kind] ?? args.text)(name)),
        parseCriteria(args.criteria, ASSET_TYPES),
      ];
    },
  },
  symbols: {
    cases: 4000,
    longEvery: 10,
    make: textFrom(SAMPLES.SYMBOLS, LIMITS.symbolCharacters + 10),
    parse(text) {
      const query = parseSymbol(text);
      assert(query.symbol.trim() !== '' && !/\p{Cc}|\p{Cf}/u.test(query.symbol), 'the symbol is printable');
      assert(query.text.length <= LIMITS.symbolCharacters + 10, 'the symbol is near its limit at most');
      return query;
    },
  },
  numbers: {
    cases: 4000,
    longEvery: 20,
    make: (random, long) => [
      textFrom(SAMPLES.NUMBERS, LIMITS.commandCharacters)(random, long),
      random.pick(['.', ',', 'plain', undefined]),
    ],
    parse([text, mark]) {
      const value = parseNumber(text, mark);
      assert(parseNumber(String(value), 'plain') === value, 'the number reads back');
      return value;
    },
  },
  dates: {
    cases: 2000,
    longEvery: 20,
    make: textFrom(SAMPLES.DATES, LIMITS.commandCharacters),
    parse(text) {
      const date = parseDate(text);
      assert.equal(new Date(date).toISOString().slice(0, 10), date);
      return date;
    },
  },
  criteria: {
    cases: 4000,
    longEvery: 20,
    make(random, long) {
      const names = textFrom({ samples: CRITERIA, words: ['stock_', 'etf_', 'strict_curve'] }, 8000);
      const name = random.oneIn(6) ? names(random, long) : random.pick(CRITERIA);
      return [name, textFrom(CRITERION_VALUES, LIMITS.commandCharacters)(random, long)];
    },
    parse(pair) {
      const overrides = parseCriteria(Object.fromEntries([pair]), ASSET_TYPES);
      return [overrides, showOverrides(overrides, ASSET_TYPES)];
    },
  },
  'CSV portfolios': {
    cases: 1500,
    longEvery: 150,
    make: bytesFrom(SAMPLES.PORTFOLIOS, LIMITS.portfolioFileBytes),
    parse: positions,
  },
  'transaction histories': {
    cases: 1500,
    longEvery: 300,
    make: bytesFrom(SAMPLES.HISTORIES, LIMITS.portfolioFileBytes),
    parse: positions,
  },
  'OFX statements': {
    cases: 800,
    longEvery: 200,
    make: bytesFrom(SAMPLES.OFX, LIMITS.portfolioFileBytes),
    parse: positions,
  },
  'pasted portfolios': {
    cases: 1500,
    longEvery: 20,
    make: bytesFrom(SAMPLES.PASTED, LIMITS.commandCharacters),
    parse: positions,
  },
  workbooks: { cases: 600, longEvery: 300, make: workbook, parse: positions },
  '.env files': {
    cases: 800,
    longEvery: 20,
    make: bytesFrom(SAMPLES.DOT_ENV, LIMITS.settingsFileBytes),
    parse(bytes, folder) {
      writeFileSync(join(folder, '.env'), bytes);
      return loadConfig(withDotEnv({}, folder));
    },
  },
  'supplied figures': {
    cases: 1000,
    longEvery: 20,
    make: supplied,
    async parse(bytes, folder) {
      const path = join(folder, 'figures.json');
      writeFileSync(path, bytes);
      let printed = '';
      const stdout = { write: (text) => (printed += text) };
      await grade({ words: [path], json: true, config: () => CONFIG, stdout, stderr: stdout });
      const score = JSON.parse(printed);
      for (const share of [score.final_score, score.confidence_level])
        assert(typeof share === 'number' && share >= 0 && share <= 1, 'a score is from 0 to 1');
      if (!/NaN|Infinity/.test(bytes)) assert.doesNotMatch(printed, /NaN|Infinity|∞/, 'every figure is finite');
      return score;
    },
  },
};

const CONFIG = loadConfig({});
