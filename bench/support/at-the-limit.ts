import { SCORE_VIEWS } from '../../dist/src/features/score/views/index.js';
import { LIMITS } from '../../dist/src/lib/limits.js';

const VIEW_NAMES = ['summary', ...SCORE_VIEWS.map(({ name }) => name)];

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** A command that only reads is sent as often as a user may send it in a minute, all at once. */
const burst = (make) => times(LIMITS.commandsPerUserMinute, make);
const restBurst = (make) => times(LIMITS.apiRequestsPerTokenMinute, make);
const conditions = (n) => times(LIMITS.searchConditions, (i) => `score>${(1 + i + n / 100).toFixed(2)}%`).join(' ');

/**
 * What one round sends, in order. Each line has the command's or route's name, and inputs that are sent together.
 * Dates, criteria and unknown symbols are new in every round, so that no cache of an earlier one answers. The
 * backtests are not, since they take seconds and run in a thread.
 */
export function roundOf(round, { stocks, funds }) {
  const date = (n) => `${2025 - round}-0${n}-15`;
  const unknown = times(LIMITS.watchesPerChannel, (i) => `Q${round}X${i}`);
  const held = [...stocks.slice(0, LIMITS.portfolioHoldings - 101), ...funds.slice(0, 100)];
  const rows = (symbols) =>
    ['symbol,quantity', ...times(LIMITS.portfolioRows, (i) => `${symbols[i % symbols.length]},1`)].join('\n');
  const watched = stocks.slice(0, LIMITS.watchesPerChannel);
  const some = (list, i, count = 1) => times(count, (n) => list[(round * 60 + i + n) % list.length]).join(',');
  const most = `limit=${LIMITS.discoveryResults}`;
  const question = `is ${stocks[round]} better than ${unknown.join(' or ')}`.slice(0, LIMITS.questionCharacters);
  const view = (i) => {
    const name = VIEW_NAMES[i % VIEW_NAMES.length];
    return [some(name === 'holdings' ? funds : stocks, i), name];
  };

  const commands = [
    ['score', burst((i) => `/score ${view(i).join(' view=')}`)],
    ['score', times(10, (i) => `/score ${some(stocks, i)} as_of=${date(1 + (i % 9))}`)],
    ['score', burst((i) => `/score ${unknown[i]}`), 'refused'],
    ['discover', times(5, (i) => `/discover all ${most} ${conditions(round * 5 + i)}`)],
    ['discover', times(5, (i) => `/discover etf ${most} min_aum_billions=0 max_expense_ratio=1.${round}${i}%`)],
    ['discover', [`/discover all ${most} as_of=${date(3)}`]],
    ['compare', times(10, (i) => `/compare ${some(i % 2 ? stocks : funds, i, LIMITS.comparedAssets)} period=5y`)],
    ['compare', [`/compare ${unknown.join(' ')}`], 'refused'],
    ['regime', times(10, (i) => `/regime as_of=${date(1 + (i % 9))}`)],
    ['ask', times(5, () => `/ask ${question}`), 'either'],
    ['watch add', [`/watch add ${unknown.join(' ')}`, `/watch add ${watched.join(' ')}`]],
    ['watch list', burst(() => '/watch list')],
    ['history', times(5, (i) => `/history ${some(stocks, i)}`), 'either'],
    ['criteria set', [`/criteria set min_roe=${11 + round}%`]],
    ['criteria show', burst(() => '/criteria show')],
    ['alerts set', ['/alerts set changes=any digest=daily discoveries=true regimes=true']],
    ['alerts schedule', ['/alerts schedule "/watch list"']],
    ['alerts list', ['/alerts list']],
    ['alerts remove', ['/alerts remove regimes']],
    ['alerts pause', ['/alerts pause']],
    ['alerts resume', ['/alerts resume']],
    ['alerts test', ['/alerts test']],
    ['alerts show', burst(() => '/alerts show')],
    ['criteria reset', ['/criteria reset']],
    ['watch remove', [`/watch remove ${unknown.join(' ')}`, `/watch remove ${watched.join(' ')}`]],
    ['portfolio import', [`/portfolio import ${rows(unknown)}`]],
    ['portfolio import', [`/portfolio import ${rows(held)}`]],
    ['portfolio add', [`/portfolio add ${stocks.at(-1)} 1`]],
    ['portfolio show', times(3, () => '/portfolio show details=true')],
    ['portfolio improve', times(3, () => '/portfolio improve details=true')],
    ['portfolio export', times(10, () => '/portfolio export')],
    ['discover', [`/discover all ${most} private=true`]],
    ['portfolio remove', [`/portfolio remove ${held.join(' ')}`]],
    ['portfolio undo', ['/portfolio undo']],
    ['portfolio delete', ['/portfolio delete']],
    ['backtest', [`/backtest symbols=${stocks.slice(0, LIMITS.backtestSymbols).join()}`, '/backtest crypto']],
    ['backtest', [`/backtest symbols=${unknown.slice(0, LIMITS.backtestSymbols).join()}`], 'refused'],
    ['backtest', ['/backtest record=true'], 'either'],
    ['help', burst(() => '/help')],
  ];

  const api = '/api/v1/discovery';
  const search = (query, body = {}) => [`${api}/discover/all?${most}&${query}`, body];
  const supplied = { symbol: 'MINE', asset_type: 'stock', fundamental_data: { roe: 0.3, revenue_growth: 0.2 } };
  const fullBody = JSON.stringify({
    ...supplied,
    fundamental_data: { ...supplied.fundamental_data, debt_to_equity: 0.1, fcf_positive: true, profit_margin: 0.2 },
  }).padEnd(LIMITS.apiBodyBytes);
  const read = (name, count, query = () => '') => [
    `${api}/${name}`,
    times(count, (i) => [`${api}/${name}?${query(i)}`]),
  ];
  const write = (name, body = {}) => [`${api}/${name}`, [[`${api}/${name}`, body]]];
  const rpc = (method, params) => ['/mcp', { jsonrpc: '2.0', id: 1, method, params }];
  const perMinute = LIMITS.apiRequestsPerTokenMinute;
  const routes = [
    [
      `${api}/discover/:asset_type`,
      times(10, (i) => search(`where=${encodeURIComponent(conditions(50 + round * 10 + i))}`)),
    ],
    [`${api}/discover/:asset_type`, times(6, (i) => search(`as_of=${date(5 + (i % 2))}`))],
    [`${api}/score/:symbol`, restBurst((i) => [`${api}/score/${view(i).join('?view=')}`])],
    [
      `${api}/compare`,
      restBurst((i) => [`${api}/compare?period=1y&symbols=${some(stocks, i, LIMITS.comparedAssets)}`]),
    ],
    [`${api}/monitor/:symbol`, restBurst((i) => [`${api}/monitor/${some(stocks, i % 15)}`])],
    [`${api}/regime`, restBurst((i) => [`${api}/regime?as_of=${date(1 + (i % 9))}`])],
    [`${api}/grade`, restBurst(() => [`${api}/grade`, fullBody])],
    read('search', perMinute, (i) => `query=${some(stocks, i)}`),
    read('explain_method', perMinute, () => 'topic=grades'),
    read('backtest', 1, () => `symbols=${stocks.slice(0, LIMITS.backtestSymbols).join()}`),
    write('watch_add', { symbols: watched }),
    read('watch_list', perMinute),
    [...read('history', 5, (i) => `symbol=${some(stocks, i)}`), 'either'],
    write('criteria_set', { criteria: [{ name: 'min_roe', value: `${11 + round}%` }] }),
    read('criteria_show', perMinute),
    write('alerts_set', { changes: 'any', regimes: true }),
    write('alerts_schedule', { command: '/watch list' }),
    read('alerts_list', perMinute),
    write('alerts_remove', { id: 'regimes' }),
    ...['alerts_pause', 'alerts_resume', 'alerts_test', 'criteria_reset'].map((name) => write(name)),
    read('alerts_show', perMinute),
    write('watch_remove', { symbols: watched }),
    write('portfolio_import', { file: ['symbol,quantity', ...held.map((symbol) => `${symbol},1`)].join('\n') }),
    write('portfolio_add', { symbol: stocks.at(-1), quantity: '1' }),
    ...['portfolio_show', 'portfolio_improve', 'portfolio_export'].map((name) => read(name, 3)),
    write('portfolio_remove', { symbols: held[0] }),
    write('portfolio_undo'),
    write('portfolio_delete'),
    ['/mcp', times(20, () => rpc('tools/list'))],
    [
      '/mcp',
      times(3, () => rpc('tools/call', { name: 'screen', arguments: { type: 'all', limit: LIMITS.discoveryResults } })),
    ],
    ...['/openapi.json', '/healthz', '/readyz', '/metrics'].map((path) => [path, times(20, () => [path]), 'either']),
  ];
  return { commands, routes, unknown, watched };
}
