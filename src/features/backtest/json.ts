import { rounded as roundedTo } from '../score/json.ts';
import {
  BANDS,
  type BacktestResult,
  type Group,
  type Horizon,
  LETTER_BANDS,
  type Rate,
  type Study,
  type Summary,
} from './result.ts';
import { caveatsOf, mainHorizon, verdictOf } from './verdict.ts';

const rounded = (value: number | undefined): number | null => roundedTo(value, 6);

function summaryJson(summary: Summary | undefined): object | null {
  if (!summary) return null;
  return {
    count: summary.count,
    months: summary.months,
    mean_return: rounded(summary.return),
    benchmark_return: rounded(summary.benchmark),
    excess_return: rounded(summary.excess),
    excess_interval_95: summary.interval?.map(rounded) ?? null,
    share_ahead: rounded(summary.ahead),
    mean_drawdown: rounded(summary.drawdown),
  };
}

const groupJson = ({ count, assets, forward }: Group): object => ({
  count,
  assets,
  forward_6m: summaryJson(forward[6]),
  forward_12m: summaryJson(forward[12]),
});

function rateJson(found: Rate | undefined): object | null {
  if (!found) return null;
  const { rate, hits, count, assets, delisted } = found;
  return { rate: rounded(rate), hits, count, assets, delisted };
}

const setbacksJson = ({ setbacks }: Study): object[] =>
  LETTER_BANDS.map((band) => ({
    band,
    loss_next_year: rateJson(setbacks[band].loss),
    loss_next_year_if_profitable: rateJson(setbacks[band].lossIfProfitable),
    fall_40_within_year: rateJson(setbacks[band].fall),
  }));

function studyJson(study: Study): object {
  const { bands, universe, spells } = study;
  const hits = (horizon: Horizon): object => ({
    precision: rounded(bands['A+'].forward[horizon]?.ahead),
    recall: rounded(study.recall[horizon]),
    base_rate: rounded(universe.forward[horizon]?.ahead),
  });
  return {
    asset_type: study.type,
    setbacks: setbacksJson(study),
    verdict: verdictOf(study),
    verdict_horizon_months: mainHorizon(universe.forward),
    from: study.from,
    to: study.to,
    prices_to: study.pricesTo,
    months: study.months,
    universe: groupJson(universe),
    bands: BANDS.map((band) => ({ band, ...groupJson(bands[band]) })),
    a_plus_by_regime: study.regimes.map((group) => ({ regime: group.regime, ...groupJson(group) })),
    a_plus_6m: hits(6),
    a_plus_12m: hits(12),
    a_plus_spells: spells
      ? {
          count: spells.count,
          from: spells.from,
          median_months: spells.median,
          longest_months: spells.longest,
          open: spells.open,
        }
      : null,
    most_often_a_plus: study.leaders,
    outlier: study.outlier ? { symbol: study.outlier.symbol, return_6m: rounded(study.outlier.return) } : null,
    sources: study.sources.map((name) => ({ name, what: 'history' })),
  };
}

export function backtestJson(result: BacktestResult): object {
  const notes = { caveats: caveatsOf(result), warnings: result.warnings };
  if (result.mode !== 'record') return { mode: result.mode, ...studyJson(result), ...notes };
  const records = result.types.map((record) => ({
    asset_type: record.type,
    from: record.from,
    ...groupJson(record),
    so_far: summaryJson(record.soFar),
  }));
  return { mode: result.mode, benchmark: 'S&P 500', records, ...notes };
}
