import type { Card } from '../../core/card.ts';
import type { CardOptions } from '../../core/card-parts.ts';
import type { Chart } from '../../core/charts/svg.ts';
import { historyCard, historyChart } from '../../features/alerts/history-card.ts';
import { alertSettingsJson, historyJson, watchJson, watchlistJson } from '../../features/alerts/json.ts';
import { alertSettingsCard } from '../../features/alerts/settings-card.ts';
import { watchCard, watchlistCard } from '../../features/alerts/watch-card.ts';
import { backtestCard } from '../../features/backtest/card.ts';
import { backtestChart } from '../../features/backtest/chart.ts';
import { backtestJson } from '../../features/backtest/json.ts';
import { compareCard } from '../../features/compare/card.ts';
import { criteriaCard } from '../../features/criteria/card.ts';
import { discoveryCard } from '../../features/discover/card.ts';
import { discoveryJson } from '../../features/discover/json.ts';
import { searchCard } from '../../features/discover/search.ts';
import { textCard, textJson } from '../../features/help/text.ts';
import { regimeCard } from '../../features/market/regime-card.ts';
import { holdingsCard } from '../../features/portfolio/cards/holdings.ts';
import { improvementsCard } from '../../features/portfolio/cards/improvements.ts';
import { portfolioCard } from '../../features/portfolio/cards/portfolio.ts';
import { holdingsJson, improvementsJson, portfolioJson } from '../../features/portfolio/json.ts';
import { scoreCard } from '../../features/score/card.ts';
import { compareChart, regimeChart, scoreChart } from '../../features/score/chart.ts';
import { compareJson, scoreResultJson, searchJson } from '../../json/assets.ts';
import { criteriaJson } from '../../json/criteria.ts';
import { regimeJson } from '../../json/regime.ts';
import type { Market } from '../../market/market.ts';
import type { Result } from '../../tools/results.ts';

/** How one kind of result is shown. */
export interface Presenter<R extends Result> {
  card(result: R, view: CardOptions): Card;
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

export const cardOf = (result: Result, view: CardOptions): Card => presenterOf(result).card(result, view);

/** A result with the model's analysis. Where there is no result, the card's words stand in. */
export function answerJson(result: Result | undefined, { title, sections, analysis, reading }: Card): object {
  const words = (): object => ({
    title,
    sections: sections.map(({ heading, rows }) => ({ heading, lines: rows.map((row) => row.text) })),
  });
  return { ...(result ? presenterOf(result).json(result) : words()), analysis, ...(reading && { read_as: reading }) };
}
