import { both, distinctSum, firstOf, known, largest, type Maybe, minus, plus, type Read } from './amounts.ts';
import { HIGHEST_RATE, ODD_LINES, TRIFLE, USUAL_RATE } from './debt.ts';
import { IFRS_LINES } from './line-tags.ts';
import type { Debt, Period, Revenues, Taxonomy } from './taxonomy.ts';

const REVENUES = [
  'Revenue',
  'RevenueAndOperatingIncome',
  'RevenueFromContractsWithCustomers',
  'RevenueFromSaleOfGoods',
];

function revenues(flow: Read): Revenues {
  const all = REVENUES.flatMap((tag) => known(flow(tag)).map((value): [string, number] => [tag, value]));
  const top = Math.max(0, ...all.map(([, value]) => value));
  return new Map([...all.filter(([, value]) => value >= top / 2), ...all.filter(([, value]) => value >= 0)]);
}

function liabilities(balance: Read): Maybe {
  const equity = balance('Equity');
  return balance('Liabilities') ?? both(firstOf(balance, 'EquityAndLiabilities', 'Assets'), equity && -equity);
}

function borrowings(balance: Read): Maybe {
  const maturing = balance('CurrentPortionOfLongtermBorrowings');
  const short = balance('ShorttermBorrowings');
  const current = balance('CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings') ?? distinctSum(short, maturing);
  const total = balance('Borrowings');
  // `LongtermBorrowings` is meant for the noncurrent part, but some filers include what matures. A total settles it.
  const noncurrent = balance('LongtermBorrowings');
  if (total !== undefined && total >= (largest(noncurrent, current) ?? 0)) return total;
  const bonds =
    balance('BondsIssued') ??
    plus(
      balance('NoncurrentPortionOfNoncurrentBondsIssued'),
      balance('CurrentBondsIssuedAndCurrentPortionOfNoncurrentBondsIssued'),
    );
  const loans =
    balance('LoansReceived') ??
    plus(
      balance('NoncurrentPortionOfNoncurrentLoansReceived'),
      balance('CurrentLoansReceivedAndCurrentPortionOfNoncurrentLoansReceived'),
    );
  return largest(plus(noncurrent, current), plus(bonds, loans));
}

const NONCURRENT_LINES = [
  'NoncurrentLeaseLiabilities',
  'DeferredTaxLiabilities',
  'NoncurrentProvisions',
  'NoncurrentProvisionsForEmployeeBenefits',
  'NoncurrentContractLiabilities',
  'OtherNoncurrentLiabilities',
];

const netBorrowing = (flow: Read): number =>
  (flow('ProceedsFromBorrowingsClassifiedAsFinancingActivities') ?? 0) -
  (flow('RepaymentsOfBorrowingsClassifiedAsFinancingActivities') ?? 0);

function debt({ balance, flow, years }: Period): Debt | undefined {
  const found = Math.max(0, borrowings(balance) ?? 0);
  const assets = firstOf(balance, 'EquityAndLiabilities', 'Assets');
  const total = liabilities(balance);
  if (assets === undefined || total === undefined) return found > 0 ? { value: found } : undefined;
  if (found > total) return undefined;
  const paid = firstOf(
    flow,
    'InterestExpenseOnBorrowings',
    'InterestPaidClassifiedAsOperatingActivities',
    'InterestPaidClassifiedAsFinancingActivities',
    'InterestExpense',
    'FinanceCosts',
  );
  const interest = (minus(paid && Math.abs(paid), flow('InterestExpenseOnLeaseLiabilities')) ?? 0) / years;
  const noncurrent = balance('NoncurrentLiabilities') ?? total - (balance('CurrentLiabilities') ?? 0);
  const room = noncurrent - (plus(...NONCURRENT_LINES.map(balance)) ?? 0) - found;
  if (found > assets * TRIFLE) return interest / HIGHEST_RATE > found && room > found ? undefined : { value: found };
  const hidden =
    Math.max(interest / USUAL_RATE, netBorrowing(flow)) > found + assets * TRIFLE || room > assets * ODD_LINES;
  return hidden ? undefined : { value: found };
}

function capex(flow: Read): Maybe {
  const paid = (tag: string): Maybe => known(flow(tag)).map(Math.abs)[0];
  const plant = paid('PurchaseOfPropertyPlantAndEquipmentClassifiedAsInvestingActivities');
  return (
    plus(plant, paid('PurchaseOfOilAndGasAssets'), paid('PurchaseOfMiningAssets')) ??
    paid(
      'PurchaseOfPropertyPlantAndEquipmentIntangibleAssetsOtherThanGoodwillInvestmentPropertyAndOtherNoncurrentAssets',
    ) ??
    paid('AdditionsOtherThanThroughBusinessCombinationsPropertyPlantAndEquipment')
  );
}

export const IFRS: Taxonomy = {
  name: 'ifrs-full',
  anchors: ['ProfitLoss', 'ProfitLossAttributableToOwnersOfParent', 'Revenue'],
  lines: IFRS_LINES,
  revenues,
  operatingIncome: (flow) => flow('ProfitLossFromOperatingActivities'),
  netIncome: ({ flow }) =>
    flow('ProfitLossAttributableToOwnersOfParent') ??
    minus(flow('ProfitLoss'), flow('ProfitLossAttributableToNoncontrollingInterests')),
  operatingCashFlow: (flow) => firstOf(flow, 'CashFlowsFromUsedInOperatingActivities', 'CashFlowsFromUsedInOperations'),
  capex,
  dilutedShares: (shares) => firstOf(shares, 'AdjustedWeightedAverageShares', 'WeightedAverageShares'),
  hasBalanceSheet: (balance) => firstOf(balance, 'EquityAndLiabilities', 'Liabilities') !== undefined,
  equity: (balance) =>
    balance('EquityAttributableToOwnersOfParent') ?? minus(balance('Equity'), balance('NoncontrollingInterests')),
  liabilities,
  debt,
  netBorrowing,
};
