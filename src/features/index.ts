import type { Operation } from '../core/operation.ts';
import { alertsAdd } from './alerts/conditions/add.ts';
import { history, monitor } from './alerts/history.ts';
import { alertsList, alertsRemove } from './alerts/manage.ts';
import { alertsSchedule } from './alerts/schedule.ts';
import { alertsPause, alertsResume, alertsSet, alertsShow, alertsTest } from './alerts/settings.ts';
import { watchAdd, watchList, watchRemove } from './alerts/watch.ts';
import { answer } from './ask/answer.ts';
import { backtest } from './backtest/backtest.ts';
import { compare } from './compare/compare.ts';
import { criteriaReset, criteriaSet, criteriaShow } from './criteria/criteria.ts';
import { screenAssets } from './discover/screen.ts';
import { search } from './discover/search.ts';
import { help } from './help/help.ts';
import { explainMethod } from './help/method.ts';
import { marketOverview } from './market/market.ts';
import { regime } from './market/regime.ts';
import {
  portfolioAdd,
  portfolioCash,
  portfolioDelete,
  portfolioExport,
  portfolioImport,
  portfolioRemove,
  portfolioUndo,
} from './portfolio/changes.ts';
import { portfolioPlan } from './portfolio/plan.ts';
import { portfolioImprove, portfolioShow } from './portfolio/portfolio.ts';
import { portfolioAlerts } from './portfolio/subscribe.ts';
import { portfolioSummary } from './portfolio/summary.ts';
import { portfolioTarget } from './portfolio/target.ts';
import { price } from './price/price.ts';
import { gradeFigures, score } from './score/score.ts';

/** Everything that Aplus can do. Commands name these, and REST, MCP and the model's tools are made from this list. */
export const OPERATIONS: readonly Operation[] = [
  answer,
  search,
  score,
  screenAssets,
  compare,
  price,
  marketOverview,
  regime,
  history,
  monitor,
  gradeFigures,
  backtest,
  explainMethod,
  help,
  watchAdd,
  watchRemove,
  watchList,
  alertsShow,
  alertsAdd,
  alertsSet,
  alertsSchedule,
  alertsList,
  alertsRemove,
  alertsPause,
  alertsResume,
  alertsTest,
  criteriaShow,
  criteriaSet,
  criteriaReset,
  portfolioShow,
  portfolioImprove,
  portfolioTarget,
  portfolioPlan,
  portfolioSummary,
  portfolioAlerts,
  portfolioImport,
  portfolioAdd,
  portfolioRemove,
  portfolioCash,
  portfolioUndo,
  portfolioExport,
  portfolioDelete,
];
