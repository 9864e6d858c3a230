import { alertSettingsJson, historyJson, watchJson, watchlistJson } from '../json/alerts.ts';
import { compareJson, scoreResultJson, searchJson } from '../json/assets.ts';
import { backtestJson } from '../json/backtest.ts';
import { criteriaJson } from '../json/criteria.ts';
import { discoveryJson } from '../json/discovery.ts';
import { holdingsJson, improvementsJson, portfolioJson } from '../json/portfolio.ts';
import { regimeJson } from '../json/regime.ts';
import type { Market } from '../market/market.ts';
import type { Result } from '../tools/results.ts';
import type { Card } from './card.ts';
import { alertSettingsCard } from './cards/alert-settings.ts';
import { backtestCard } from './cards/backtest.ts';
import type { View } from './cards/common.ts';
import { compareCard } from './cards/compare.ts';
import { criteriaCard } from './cards/criteria.ts';
import { discoveryCard } from './cards/discovery.ts';
import { historyCard } from './cards/history.ts';
import { holdingsCard } from './cards/holdings.ts';
import { improvementsCard } from './cards/improvements.ts';
import { portfolioCard } from './cards/portfolio.ts';
import { regimeCard } from './cards/regime.ts';
import { scoreCard } from './cards/score.ts';
import { searchCard } from './cards/search.ts';
import { textCard, textJson } from './cards/text.ts';
import { watchCard, watchlistCard } from './cards/watch.ts';
import { backtestChart } from './charts/backtest-chart.ts';
import { historyChart } from './charts/history-chart.ts';
import { compareChart, regimeChart, scoreChart } from './charts/market-charts.ts';
import type { Chart } from './charts/svg.ts';

/** How one kind of result is shown. */
export interface Presenter<R extends Result> {
  card(result: R, view: View): Card;
  /** Its public JSON. Fields may be added, and never renamed or removed. */
  json(result: R): object;
  /** Lays out the picture that follows the card. It returns nothing where the data allows none. */
  chart?(result: R, market: Market): Chart | undefined | Promise<Chart | undefined>;
}

/** The compiler demands a line for every kind of `Result`. */
const PRESENTERS: { readonly [R in Result as R['kind']]: Presenter<R> } = {
  score: { card: scoreCard, json: scoreResultJson, chart: scoreChart },
  discovery: { card: discoveryCard, json: discoveryJson },
  compare: { card: compareCard, json: compareJson, chart: compareChart },
  regime: { card: regimeCard, json: regimeJson, chart: regimeChart },
  search: { card: searchCard, json: searchJson },
  watch: { card: watchCard, json: watchJson },
  watchlist: { card: watchlistCard, json: watchlistJson },
  'alert-settings': { card: alertSettingsCard, json: alertSettingsJson },
  history: { card: historyCard, json: historyJson, chart: historyChart },
  portfolio: { card: portfolioCard, json: portfolioJson },
  improvements: { card: improvementsCard, json: improvementsJson },
  holdings: { card: holdingsCard, json: holdingsJson },
  criteria: { card: criteriaCard, json: criteriaJson },
  backtest: { card: backtestCard, json: backtestJson, chart: backtestChart },
  text: { card: textCard, json: textJson },
};

export const presenterOf = (result: Result): Presenter<Result> => PRESENTERS[result.kind];

export const cardOf = (result: Result, view: View): Card => presenterOf(result).card(result, view);

/** A result with the model's analysis. Where there is no result, the card's words stand in. */
export function answerJson(result: Result | undefined, { title, sections, analysis, reading }: Card): object {
  const words = (): object => ({
    title,
    sections: sections.map(({ heading, rows }) => ({ heading, lines: rows.map((row) => row.text) })),
  });
  return { ...(result ? presenterOf(result).json(result) : words()), analysis, ...(reading && { read_as: reading }) };
}
