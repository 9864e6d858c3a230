import { firstOf } from './amounts.ts';
import { gaapCapex } from './capex.ts';
import { gaapDebt } from './debt.ts';
import { borrowingFlows } from './debt-evidence.ts';
import { gaapLiabilities } from './liabilities.ts';
import { GAAP_LINES } from './line-tags.ts';
import { gaapEquity, gaapNetIncome, INCOME_ANCHORS } from './owners.ts';
import { gaapRevenues, REVENUE_ANCHORS } from './revenue.ts';
import type { Taxonomy } from './taxonomy.ts';

export const US_GAAP: Taxonomy = {
  name: 'us-gaap',
  anchors: [...INCOME_ANCHORS, ...REVENUE_ANCHORS, 'NetCashProvidedByUsedInOperatingActivities', 'StockholdersEquity'],
  lines: GAAP_LINES,
  revenues: gaapRevenues,
  operatingIncome: (flow) => flow('OperatingIncomeLoss'),
  netIncome: gaapNetIncome,
  operatingCashFlow: (flow) =>
    firstOf(
      flow,
      'NetCashProvidedByUsedInOperatingActivities',
      'NetCashProvidedByUsedInOperatingActivitiesContinuingOperations',
    ),
  capex: gaapCapex,
  dilutedShares: (shares) =>
    firstOf(
      shares,
      'WeightedAverageNumberOfDilutedSharesOutstanding',
      'WeightedAverageNumberOfShareOutstandingBasicAndDiluted',
      'WeightedAverageLimitedPartnershipUnitsOutstandingDiluted',
    ),
  hasBalanceSheet: (balance) => balance('LiabilitiesAndStockholdersEquity') !== undefined,
  equity: gaapEquity,
  liabilities: gaapLiabilities,
  debt: gaapDebt,
  netBorrowing(flow) {
    const { raised, repaid } = borrowingFlows(flow);
    return raised - repaid;
  },
};
