import type { StatementLine } from '../../../../scoring/statements.ts';

/** A tag, or several that must all be there and are added up. */
type Reading = string | readonly string[];

/** The ways to read each line, the likeliest first. */
export interface LineTags extends Record<StatementLine, readonly Reading[]> {
  /** Operating costs that are no cost of revenue. They show how much of all costs is accounted for. */
  overheads: readonly Reading[];
  pretax_income: readonly Reading[];
  /** Some balance sheets have only the total that the statement of cash flows ends on. */
  cash_with_restricted: readonly Reading[];
  restricted_cash: readonly Reading[];
}

export const GAAP_LINES: LineTags = {
  gross_profit: ['GrossProfit'],
  cost_of_revenue: [
    'CostOfRevenue',
    'CostOfGoodsAndServicesSold',
    ['CostOfGoodsSold', 'CostOfServices'],
    'CostOfGoodsSold',
    'CostOfServices',
    'CostOfGoodsAndServiceExcludingDepreciationDepletionAndAmortization',
    'CostOfGoodsSoldExcludingDepreciationDepletionAndAmortization',
    'CostOfServicesExcludingDepreciationDepletionAndAmortization',
  ],
  eps: [
    'EarningsPerShareDiluted',
    'EarningsPerShareBasicAndDiluted',
    'NetIncomeLossNetOfTaxPerOutstandingLimitedPartnershipUnitDiluted',
  ],
  research: [
    'ResearchAndDevelopmentExpenseExcludingAcquiredInProcessCost',
    'ResearchAndDevelopmentExpense',
    'ResearchAndDevelopmentExpenseSoftwareExcludingAcquiredInProcessCost',
  ],
  interest_expense: [
    'InterestExpense',
    'InterestExpenseNonoperating',
    'InterestExpenseOperating',
    'InterestAndDebtExpense',
    'InterestExpenseDebt',
  ],
  depreciation: [
    'DepreciationDepletionAndAmortization',
    'DepreciationAmortizationAndAccretionNet',
    'DepreciationAndAmortization',
    ['Depreciation', 'AmortizationOfIntangibleAssets'],
  ],
  dividends_paid: [
    'PaymentsOfDividendsCommonStock',
    'PaymentsOfOrdinaryDividends',
    'PaymentsOfDividends',
    'DistributionMadeToLimitedPartnerCashDistributionsPaid',
  ],
  buybacks: ['PaymentsForRepurchaseOfCommonStock', 'PaymentsForRepurchaseOfEquity'],
  cash: ['CashAndCashEquivalentsAtCarryingValue'],
  receivables: [
    'AccountsReceivableNetCurrent',
    'ReceivablesNetCurrent',
    'AccountsNotesAndLoansReceivableNetCurrent',
    'AccountsAndOtherReceivablesNetCurrent',
    'AccountsReceivableNet',
  ],
  inventory: [
    'InventoryNet',
    'InventoryNetOfAllowancesCustomerAdvancesAndProgressBillings',
    'RetailRelatedInventoryMerchandise',
  ],
  current_assets: ['AssetsCurrent'],
  plant: [
    'PropertyPlantAndEquipmentNet',
    'PropertyPlantAndEquipmentAndFinanceLeaseRightOfUseAssetAfterAccumulatedDepreciationAndAmortization',
    'PublicUtilitiesPropertyPlantAndEquipmentNet',
  ],
  total_assets: ['LiabilitiesAndStockholdersEquity', 'Assets'],
  payables: ['AccountsPayableCurrent', 'AccountsPayableTradeCurrent'],
  current_liabilities: ['LiabilitiesCurrent'],
  overheads: [
    'SellingGeneralAndAdministrativeExpense',
    ['GeneralAndAdministrativeExpense', 'SellingAndMarketingExpense'],
    ['GeneralAndAdministrativeExpense', 'MarketingExpense'],
    'GeneralAndAdministrativeExpense',
  ],
  pretax_income: [
    'IncomeLossFromContinuingOperationsBeforeIncomeTaxesExtraordinaryItemsNoncontrollingInterest',
    'IncomeLossFromContinuingOperationsBeforeIncomeTaxesMinorityInterestAndIncomeLossFromEquityMethodInvestments',
  ],
  cash_with_restricted: ['CashCashEquivalentsRestrictedCashAndRestrictedCashEquivalents'],
  restricted_cash: [
    'RestrictedCashAndCashEquivalents',
    'RestrictedCash',
    'RestrictedCashAndCashEquivalentsAtCarryingValue',
    'RestrictedCashCurrent',
  ],
};

export const IFRS_LINES: LineTags = {
  gross_profit: ['GrossProfit'],
  cost_of_revenue: ['CostOfSales'],
  eps: ['DilutedEarningsLossPerShare', 'BasicAndDilutedEarningsLossPerShare'],
  research: ['ResearchAndDevelopmentExpense'],
  interest_expense: ['InterestExpense', 'FinanceCosts'],
  depreciation: [
    'AdjustmentsForDepreciationAndAmortisationExpense',
    'DepreciationAndAmortisationExpense',
    ['DepreciationExpense', 'AmortisationExpense'],
  ],
  dividends_paid: [
    'DividendsPaidToEquityHoldersOfParentClassifiedAsFinancingActivities',
    'DividendsPaidClassifiedAsFinancingActivities',
    'DividendsPaidClassifiedAsOperatingActivities',
  ],
  buybacks: ['PaymentsToAcquireOrRedeemEntitysShares', 'PurchaseOfTreasuryShares'],
  cash: ['CashAndCashEquivalents'],
  receivables: ['CurrentTradeReceivables', 'TradeAndOtherCurrentReceivables'],
  inventory: ['Inventories'],
  current_assets: ['CurrentAssets'],
  plant: ['PropertyPlantAndEquipment', 'PropertyPlantAndEquipmentIncludingRightofuseAssets'],
  total_assets: ['EquityAndLiabilities', 'Assets'],
  payables: ['TradeAndOtherCurrentPayablesToTradeSuppliers', 'TradeAndOtherCurrentPayables'],
  current_liabilities: ['CurrentLiabilities'],
  overheads: [
    'SellingGeneralAndAdministrativeExpense',
    ['AdministrativeExpense', 'DistributionCosts'],
    ['AdministrativeExpense', 'SalesAndMarketingExpense'],
    'AdministrativeExpense',
  ],
  pretax_income: ['ProfitLossBeforeTax'],
  cash_with_restricted: [],
  restricted_cash: [],
};
