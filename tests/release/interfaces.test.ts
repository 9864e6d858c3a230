// What users have been promised. Add to these lists freely; a name that must be taken out is a breaking change.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { optionsOf } from '../../src/core/command.ts';
import * as library from '../../src/index.ts';
import { findCommand, parseInvocation } from '../../src/surfaces/chat/invocation.ts';
import { aplus, ROOT } from '../support/cli.ts';
import { filesEnv, scratchFolder } from '../support/context.ts';
import { scratchFile } from '../support/database.ts';
import { SECRET } from '../support/server.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { jwt, servedApi } from '../surfaces/rest/set-up.ts';
import { breaches, SCORE } from './interfaces-json.ts';

const names = (text) => text.split(/\s+/).filter(Boolean);
const including = (text) => expect.arrayContaining(names(text));

describe('the commands', () => {
  it.each([
    ['score', 'symbol type=stock|etf|crypto details as_of'],
    ['discover', 'type=stock|etf|crypto|all region sector limit criteria strict as_of'],
    ['compare', 'symbols as_of'],
    ['regime', 'as_of'],
    ['ask', 'question'],
    ['watch add', 'symbols'],
    ['watch remove', 'symbols'],
    ['watch list', ''],
    ['alerts show', ''],
    [
      'alerts set',
      'changes=a_plus|any mention no_mention discoveries regimes digest=off|daily|weekly time day timezone',
    ],
    ['alerts pause', ''],
    ['alerts resume', ''],
    ['alerts test', ''],
    ['history', 'symbol type=stock|etf|crypto'],
    ['criteria show', 'for=everyone|me'],
    ['criteria set', 'criteria regions home_region=US|EU|CH currency=USD|EUR|CHF|GBP for=everyone|me'],
    ['criteria reset', 'names for=everyone|me'],
    ['portfolio show', ''],
    ['portfolio improve', ''],
    ['portfolio import', 'file'],
    ['portfolio add', 'symbol quantity cost type=stock|etf|crypto'],
    ['portfolio remove', 'symbols'],
    ['portfolio export', ''],
    ['portfolio delete', ''],
    ['backtest', 'type=stock|crypto symbols watchlist from to record'],
    ['help', 'topic'],
  ])('keep /%s and its options', (call, options) => {
    const [command, subcommand = ''] = call.split(' ');
    const action = findCommand(command)?.actions.find(({ name }) => name === subcommand);
    const offered = Object.fromEntries(optionsOf(action).map(({ name, choices = [] }) => [name, choices]));
    for (const [name, choices = ''] of names(`${options} private`).map((each) => each.split('=')))
      expect(offered[name], name).toEqual(including(choices.replaceAll('|', ' ')));
  });

  it('take options and criteria as name=value', () => {
    const { args } = parseInvocation('/discover stock min_roe=25% region=EU');
    expect([args.text('type'), args.text('region'), args.criteria]).toEqual(['stock', 'EU', { min_roe: '25%' }]);
  });
});

const PRICE_METRICS = 'price_vs_200d ma50_vs_200d return_12m rsi_14 volatility max_drawdown';
const TYPES = {
  stock: {
    figures: { roe: 0.3, revenue_growth: 0.2, debt_to_equity: 0.1, fcf_positive: true, profit_margin: 0.2 },
    metrics: `lowest_roe fcf_growth operating_margin cash_conversion dilution revenue market_cap price_earnings
      dividend_yield revenue_growth_years fcf_turned_positive net_loss net_loss_3y negative_equity negative_equity_3y
      sector industry region beta ${PRICE_METRICS}`,
    criteria: {
      min_roe: 0.25,
      min_revenue_growth: 0.1,
      max_debt_to_equity: 0.4,
      min_market_cap_billions: 2,
      required_free_cash_flow: false,
      min_profit_margin: 0.1,
    },
  },
  etf: {
    figures: { expense_ratio: 0.05, aum: 5e9, tracking_error: 0.001, history_years: 5 },
    metrics: `structure top10_weight traded_value holds focus ucits index benchmark region beta ${PRICE_METRICS}`,
    criteria: {
      max_expense_ratio: 0.2,
      min_aum_billions: 2,
      max_tracking_error: 0.003,
      min_history_years: 4,
      required_regions: ['EU'],
      ucits_compliant: true,
    },
  },
  crypto: {
    figures: { market_cap: 2e11, daily_volume: 4e9, age_months: 90, institutional_adoption: true, real_utility: true },
    metrics: `commits_4w circulating_share turnover kind ${PRICE_METRICS}`,
    criteria: {
      min_market_cap_billions: 20,
      min_daily_volume_millions: 600,
      min_age_months: 48,
      required_institutional_adoption: false,
      max_volatility_90d: 0.9,
    },
  },
};
const supplied = (type, more = {}) => ({
  symbol: 'X',
  asset_type: type,
  fundamental_data: TYPES[type].figures,
  ...more,
});

describe('supplied figures', () => {
  it.each(Object.keys(TYPES))('keep the metrics, criteria and preferences of a %s, in and out', (type) => {
    const { figures, metrics, criteria } = TYPES[type];
    const unknown = Object.fromEntries(names(metrics).map((name) => [name, null]));
    const custom_criteria = { ...criteria, cost_sensitive: false, risk_averse: false, strict_curve: false };
    const score = library.score(supplied(type, { fundamental_data: { ...unknown, ...figures }, custom_criteria }));
    expect(score).toMatchObject({ metrics: figures, criteria_used: custom_criteria });
    expect(Object.keys(score.metrics)).toEqual(including(metrics));
  });

  it.each([
    [{ vix: 21 }],
    [{ vix_level: 21 }, { vix: 21 }],
    [{ inflation: 3 }, { inflation_rate: 3 }],
    [{ inflation_rate: 3, interest_rates: 4, interest_rate_change: 1, yield_curve_slope: -0.5, market_trend: 2 }],
    [{ dollar_strength_index: 101 }],
    [{ regime: 'high_volatility' }, { regime: 'high_vol' }],
    ...names('high_vol bear bull low_vol sideways unknown').map((regime) => [{ regime }]),
  ])('keep the market context %j', (market_context, echoed = market_context) => {
    expect(library.score(supplied('etf', { market_context })).market_context).toMatchObject(echoed);
  });

  it.each([
    { extra: 1 },
    { fundamental_data: { extra: 1 } },
    { market_context: { extra: 1 } },
    { custom_criteria: { extra: 1 } },
  ])('are refused with an unknown key: %j', (more) =>
    expect(() => library.score(supplied('etf', more))).toThrow(/extra/),
  );
});

describe('the command line', () => {
  it('keeps grade, export, --json and --as-of', async () => {
    const env = filesEnv(syntheticMarket({ stocks: { GOOD: {} } }));
    const graded = await aplus('grade - --json', { input: JSON.stringify(supplied('etf')) });
    expect(breaches(JSON.parse(graded.stdout), SCORE)).toEqual([]);
    const exported = JSON.parse((await aplus('export stock --json --as-of 2024-03-01', { env })).stdout);
    expect(breaches(exported, [SCORE])).toEqual([]);
    expect(exported[0].as_of).toBe('2024-03-01');
    const [header] = (await aplus('export all')).stdout.split('\n');
    expect(header.split(',')).toEqual(
      including(`symbol name asset_type as_of final_score grade provisional is_a_plus_candidate confidence_level
        fundamental_score technical_score quality_score risk_score regime built_in
        ${Object.values(TYPES)
          .flatMap(({ figures, metrics }) => [...Object.keys(figures), metrics])
          .join(' ')}`),
    );
  });

  it('keeps doctor, token, backup, restore and move', async () => {
    const env = { DISCOVERY_DATABASE_URL: scratchFile(), DISCOVERY_JWT_SECRET: SECRET };
    const copy = join(scratchFolder(), 'copy.db');
    for (const args of ['doctor --lists', 'watch add NVDA', ['backup', copy], ['restore', copy, '--replace']])
      expect(await aplus(args, { env }), String(args)).toMatchObject({ code: 0 });
    const [, claims] = (await aplus('token --days 2 --user ann', { env })).stdout.split('.');
    expect(JSON.parse(Buffer.from(claims, 'base64url'))).toMatchObject({ sub: 'ann', permissions: ['discovery'] });
    expect((await aplus('move', { env })).stderr).toContain('aplus move');
  });

  it('with no arguments answers piped lines to their end', async () => {
    const { code, stdout } = await aplus('', { input: '/score AAPL\n/score MSFT\n' });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/AAPL[\s\S]*MSFT/)]);
  });

  it.each(['score ZZZZQ --json', 'score AAPL --as-of 2001-01-02', 'grade'])(
    'puts the error of "%s" on stderr, in two lines at most',
    async (args) => {
      expect(await aplus(args)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/^(.+\n){1,2}$/) });
    },
  );
});

it('keeps the paths for operators, the error codes and the metrics with their labels', async () => {
  const { call, services } = await servedApi();
  for (const path of ['/healthz', '/readyz', '/openapi.json']) expect((await call(path)).status, path).toBe(200);
  for (const [code, status, path, options] of [
    ['invalid', 400, 'regime?as_of=never'],
    ['unauthorized', 401, 'regime', { token: '' }],
    ['forbidden', 403, 'regime', { token: jwt({ permissions: [], exp: 4e9 }) }],
    ['not_found', 404, 'score/ZZZZQ'],
    ['too_large', 413, 'grade', { body: ' '.repeat(100_000) }],
    ['unsupported_media_type', 415, 'grade', { body: 'a', headers: { 'content-type': 'text/csv' } }],
    ['not_graded', 422, 'score/EURUSD'],
  ])
    expect(await call(path, options)).toMatchObject({ status, json: { error: { code } } });

  await call('discover/etf', { body: {} });
  services.telemetry.emit('providerCall', 'yahoo');
  services.telemetry.emit('providerError', 'yahoo');
  services.telemetry.emit('modelCall', { inputTokens: 1, outputTokens: 1, failed: false });
  const { text } = await call('/metrics');
  for (const [name, type, labels] of [
    ['command_duration_seconds', 'histogram', 'command platform outcome'],
    ['discovery_duration_seconds', 'histogram', 'asset_type'],
    ['assets_screened_total', 'counter', 'asset_type'],
    ['a_plus_found_total', 'counter', 'asset_type'],
    ['provider_calls_total', 'counter', 'provider'],
    ['provider_errors_total', 'counter', 'provider'],
    ['cache_lookups_total', 'counter', 'cache result'],
    ['model_calls_total', 'counter', 'outcome'],
    ['model_tokens_total', 'counter', 'direction'],
    ['outbox_depth', 'gauge', ''],
    ['outbox_oldest_age_seconds', 'gauge', ''],
    ['platform_connected', 'gauge', ''],
  ]) {
    expect(text).toContain(`# TYPE aplus_${name} ${type}\n`);
    for (const label of names(labels)) expect(text).toMatch(new RegExp(`^aplus_${name}\\w*\\{.*\\b${label}="`, 'm'));
  }
});

it("keeps the package's name, command, scripts and exports", () => {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const { name, bin, scripts, exports } = manifest;
  expect([name, scripts.start, scripts.aplus]).toEqual(['aplus-bot', `node ${bin.aplus}`, `node ${bin.aplus}`]);
  expect(Object.keys(library)).toEqual(including('score UserError GRADES'));
  expect([library.GRADES[0], library.GRADES.at(-1)]).toEqual(['A+', 'F']);
  expect(() => library.score({})).toThrow(library.UserError);
  expect(readFileSync(join(ROOT, exports['.'].types), 'utf8').match(/\w+/g)).toEqual(
    including('ScoreJson Supplied Grade Regime FailureCode ComponentScoresJson MarketContextJson'),
  );
});
