// Each names-VERSION.json in tests/fixtures lists the public names of that release, and is never changed. A release that
// adds names writes its own: WRITE_RELEASE_NAMES=tests/fixtures/names-VERSION.json npx vitest run tests/release/names
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../commands/index.ts';
import { specOf } from '../../src/agent/calls.ts';
import { TOOLS } from '../../src/agent/tools.ts';
import { SETTING_NAMES, VENDOR_NAMES } from '../../src/config.ts';
import { optionsOf } from '../../src/core/command.ts';
import * as library from '../../src/index.ts';
import { PROGRAMS } from '../../src/surfaces/cli/programs.ts';
import { filesEnv } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { servedApi } from '../surfaces/rest/set-up.ts';
import { KEY, MARKET, ON_DISCORD } from './story.ts';

const FIXTURES = join(import.meta.dirname, '../fixtures');

/** In order, since some rest on those before them. */
const CALLS = [
  '/score GOOD',
  '/score DEBT',
  ...['performance', 'financials', 'peers'].map((view) => `/score GOOD view=${view}`),
  '/score FUND view=holdings',
  '/compare FUND ALSO period=1y',
  '/discover stock pe<90 sort=pe',
  '/ask is GOOD any good or is $GOOD not?',
  '/backtest stock',
  '/watch add SINK',
  '/watch list',
  '/alerts',
  '/history SINK',
  '/portfolio import symbol,quantity,average_cost\nDEBT,12,101\nFUND,3,',
  '/portfolio show',
  '/portfolio improve',
  '/portfolio undo',
  '/market',
  '/price GOOD',
  '/score GOOD view=valuation fields=pe,revenue[2022]',
  '/alerts add GOOD price<100 anyway=true',
  '/alerts list',
  '/portfolio add FUND 3',
  '/portfolio target stocks=80 bonds=20',
  '/portfolio plan 5000',
  '/portfolio summary',
];

/** Every field that has a value, with its type. A null says nothing of the type, so only its name counts. */
function fieldsOf(value, path) {
  if (Array.isArray(value)) return [`${path} list`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (value === null) return [path];
  if (typeof value !== 'object') return [`${path} ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, `${path}.${key}`));
}

async function publicNames() {
  const folder = syntheticMarket({
    ...MARKET,
    stocks: { ...MARKET.stocks, DEBT: { price_earnings: 70, statement: { debt: 9e11, net_income: 1e8 } } },
    funds: { FUND: {}, ALSO: {} },
  });
  writeFileSync(
    join(folder, 'etf/holdings.csv'),
    'symbol,holding,weight_pct\nFUND,GOOD,60\nFUND,SINK,40\nALSO,GOOD,100\n',
  );
  const { say, call } = await servedApi({ ...filesEnv(folder), ...KEY });
  const fields = [];
  for (const command of CALLS) {
    const { json, error } = await say(command, { ...ON_DISCORD, private: true });
    expect(error, command).toBeUndefined();
    fields.push(...fieldsOf(JSON.parse(JSON.stringify(json)), `${command.split('\n')[0]}: `));
  }
  const { paths } = (await call('/openapi.json')).json;
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters = [] }]) => [
      `${method} ${path}`,
      ...parameters.map(({ name }) => `${method} ${path} ${name}`),
    ]),
  );
  const options = COMMANDS.flatMap((command) =>
    command.actions.flatMap((action) =>
      optionsOf(action).flatMap(({ name, choices = [] }) =>
        ['', ...choices.map((choice) => `=${choice}`)].map((end) => `/${command.name} ${action.name} ${name}${end}`),
      ),
    ),
  );
  return [
    ...new Set([
      ...options,
      ...[...PROGRAMS.keys()].map((name) => `aplus ${name}`),
      ...SETTING_NAMES,
      ...VENDOR_NAMES.map((name) => `provider ${name}`),
      ...Object.keys(library).map((name) => `export ${name}`),
      ...TOOLS.flatMap((tool) =>
        Object.keys(specOf(tool).parameters.properties).map((name) => `tool ${tool.name} ${name}`),
      ),
      ...routes,
      ...fields,
    ]),
  ];
}

it('keeps every command, option, setting, export, tool, route and JSON field of each release', async () => {
  const names = await publicNames();
  if (process.env.WRITE_RELEASE_NAMES)
    writeFileSync(process.env.WRITE_RELEASE_NAMES, `${JSON.stringify(names, null, 2)}\n`);
  const releases = readdirSync(FIXTURES).filter((name) => name.startsWith('names-'));
  expect(releases).toContain('names-0.2.0.json');
  // A field that was null may since have a value.
  const kept = new Set(names.flatMap((name) => [name, name.replace(/ (list|string|number|boolean)$/, '')]));
  for (const release of releases) {
    const promised = JSON.parse(readFileSync(join(FIXTURES, release), 'utf8'));
    expect(
      promised.filter((name) => !kept.has(name)),
      release,
    ).toEqual([]);
  }
});
