// The promised fields. A string is a type, where `?` allows null; `[shape]` is a list with at least one item.

const all = (type, names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, type]));
const texts = (names) => all('string', names);
const numbers = (names) => all('number', names);
const flags = (names) => all('boolean', names);

function typeOf(value) {
  if (value === null) return 'null';
  if (!Array.isArray(value)) return typeof value;
  return value.every((each) => typeof each === 'string') ? 'strings' : 'list';
}

/** Each way in which `value` breaks the promise. Fields that the shape does not name are free. */
export function breaches(value, shape, path = '') {
  const type = typeOf(value);
  if (typeof shape === 'string') {
    const fits = type === shape.replace('?', '') || (type === 'null' && shape.endsWith('?'));
    return fits || (shape === 'list' && Array.isArray(value)) ? [] : [`${path} is ${type}, not ${shape}`];
  }
  if (Array.isArray(shape)) {
    if (!Array.isArray(value) || value.length === 0) return [`${path} has no items`];
    return [...new Set(value.flatMap((each) => breaches(each, shape[0], `${path}[]`)))];
  }
  if (type !== 'object') return [`${path} is ${type}, not an object`];
  return Object.entries(shape).flatMap(([key, inner]) => breaches(value[key], inner, `${path}.${key}`));
}

const ASSET = texts('symbol name asset_type');
const ORIGIN = { built_in: 'boolean', warnings: 'strings' };
const SOURCES = [texts('name what')];
const COMPONENTS = all('number?', 'fundamental_score technical_score quality_score risk_score');
const INDICATORS = all(
  'number?',
  'vix inflation_rate interest_rates interest_rate_change yield_curve_slope dollar_strength_index market_trend',
);
const MARKET = { regime: 'string', adjustments: 'strings', ...INDICATORS };

export const SCORE = {
  ...ASSET,
  ...texts('as_of grade'),
  ...numbers('final_score confidence_level'),
  ...flags('provisional is_a_plus_candidate'),
  price: 'object?',
  component_scores: COMPONENTS,
  analysis_summary: { composite_score: 'number', strengths: 'strings', weaknesses: 'strings' },
  metrics: 'object',
  criteria_used: {
    ...flags('cost_sensitive risk_averse strict_curve'),
    ...numbers('a_plus_threshold confidence_threshold quality_weight volatility_penalty debt_penalty dividend_bonus'),
  },
  checklist: [texts('criterion verdict text')],
  market_context: MARKET,
  rationale: 'strings',
  sources: SOURCES,
  ...ORIGIN,
};
export const PRICED_SCORE = { ...SCORE, price: { value: 'number', ...texts('currency date') } };

const FAILURES = [texts('input message')];
export const COMPARISON = { scores: [SCORE], failures: FAILURES };

const CANDIDATE = {
  ...ASSET,
  ...texts('currency discovery_date'),
  ...numbers('current_price market_cap preliminary_score'),
};
const FOUND = {
  candidate: CANDIDATE,
  ...COMPONENTS,
  ...numbers('final_score confidence_level'),
  final_grade: 'string',
  provisional: 'boolean',
  rationale: 'strings',
};
const IMPROVEMENT = {
  ...texts('current_holding current_grade reason'),
  recommended_replacement: CANDIDATE,
  ...numbers('expected_grade_improvement implementation_priority'),
  risk_impact: numbers('volatility_change drawdown_change concentration_change'),
  cost_analysis: { yearly_fee_change: 'number?', currency: 'string' },
};

export const DISCOVERY = {
  ...texts('discovery_date asset_type'),
  ...numbers('total_screened total_passed total_ungraded total_a_plus execution_time_seconds'),
  a_plus_candidates: [FOUND],
  near_misses: [FOUND],
  portfolio_improvements: 'list',
  market_context: MARKET,
  failures: 'list',
  ...ORIGIN,
};
export const DISCOVERY_WITH_PORTFOLIO = { ...DISCOVERY, portfolio_improvements: [IMPROVEMENT] };

export const REGIME = { ...texts('regime as_of'), indicators: INDICATORS, adjustments: 'strings', sources: SOURCES };

const HOLDING = {
  ...ASSET,
  ...all('string?', 'isin cost_currency'),
  resolved: 'boolean',
  quantity: 'number',
  average_cost: 'number?',
};
const STANDING = {
  ...numbers('total_value weighted_score graded_share'),
  weighted_grade: 'string',
  yearly_fees: 'number?',
  concentration: numbers('largest_weight top_five_weight effective_holdings'),
};
export const IMPORT = { holdings: [HOLDING], skipped: [{ line: 'number', ...texts('label reason') }] };
export const EDIT = { holdings: [HOLDING], skipped: 'list' };
export const PORTFOLIO = {
  ...STANDING,
  currency: 'string',
  skipped: 'list',
  holdings: [
    {
      ...HOLDING,
      ...numbers('value weight final_score'),
      price: 'object',
      gain: 'number?',
      grade: 'string',
      provisional: 'boolean',
      reason: 'string?',
    },
  ],
};
export const IMPROVEMENTS = {
  portfolio_improvements: [IMPROVEMENT],
  no_replacement: 'list',
  before: STANDING,
  after: STANDING,
  risk_coverage: 'number',
};

export const ALERT = {
  ...texts('symbol asset_type kind date from_grade to_grade severity'),
  ...numbers('from_score to_score'),
  ...all('strings', 'reasons alternatives'),
};
const WATCH = {
  ...ASSET,
  ...texts('grade as_of added_on'),
  ...numbers('final_score change_since_added'),
  a_plus_status: 'boolean',
  pending_change: 'object?',
  cannot_alert: 'string?',
};
export const WATCH_ADD = { added: [WATCH], unchanged: 'strings', failures: FAILURES, warnings: 'strings' };
export const WATCH_REMOVE = { removed: [WATCH], unchanged: 'strings', failures: 'list', warnings: 'strings' };
export const WATCH_LIST = { watches: [WATCH], warnings: 'strings' };
export const ALERT_SETTINGS = {
  ...flags('paused discoveries regimes'),
  ...all('string?', 'paused_reason mention'),
  ...texts('changes digest time day timezone'),
  waiting: 'number',
};
export const HISTORY = {
  ...ASSET,
  recorded: 'boolean',
  history: [{ ...texts('date grade'), final_score: 'number' }],
  changes: [ALERT],
};
export const MONITOR = {
  ...HISTORY,
  ...texts('as_of grade'),
  final_score: 'number',
  ...flags('provisional is_a_plus_candidate'),
  last_change: ALERT,
  ...ORIGIN,
};

export const CRITERIA = {
  ...texts('for home_region currency'),
  ...all('strings', 'chosen regions'),
  criteria: all('object', 'stock etf crypto'),
};

const FORWARD = {
  ...numbers('count months mean_return benchmark_return excess_return share_ahead mean_drawdown'),
  excess_interval_95: 'list?',
};
const GROUP = { ...numbers('count assets'), ...all('object?', 'forward_6m forward_12m') };
const HITS = numbers('precision recall base_rate');
const NOTES = { mode: 'string', caveats: 'strings', warnings: 'strings' };
export const BACKTEST = {
  ...NOTES,
  ...texts('verdict asset_type from to prices_to'),
  ...numbers('verdict_horizon_months months'),
  sources: SOURCES,
  universe: { ...GROUP, forward_6m: FORWARD, forward_12m: FORWARD },
  bands: [{ band: 'string', ...GROUP }],
  a_plus_by_regime: [{ regime: 'string', ...GROUP }],
  a_plus_6m: HITS,
  a_plus_12m: HITS,
  a_plus_spells: { from: 'string', ...numbers('count median_months longest_months open') },
  most_often_a_plus: [{ symbol: 'string', months: 'number' }],
  outlier: 'object?',
};
export const RECORD = {
  ...NOTES,
  benchmark: 'string',
  records: [{ ...texts('asset_type from'), ...GROUP, so_far: FORWARD }],
};

export const API_ERROR = { error: texts('code message'), request_id: 'string' };
