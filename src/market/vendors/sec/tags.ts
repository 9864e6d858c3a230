/** A tag's value for one period, where the filer gave one. */
export type Read = (tag: string) => number | undefined;

function firstOf(read: Read, ...tags: string[]): number | undefined {
  return tags.map(read).find((value) => value !== undefined);
}

/** The sum of the parts that are known, unless none is. */
function plus(...parts: (number | undefined)[]): number | undefined {
  const known = parts.filter((part) => part !== undefined);
  return known.length > 0 ? known.reduce((sum, part) => sum + part) : undefined;
}

function less(whole: number | undefined, part: number | undefined): number | undefined {
  return whole === undefined ? undefined : Math.max(0, whole - (part ?? 0));
}

/** Every tag in use since 2018 that `gaapRevenue` reads. The bulk data must have them all to agree with it. */
const REVENUE_TAGS = [
  'Revenues',
  'RevenuesNetOfInterestExpense',
  'InterestIncomeExpenseNet',
  'NoninterestIncome',
  'RevenueFromContractWithCustomerExcludingAssessedTax',
  'RevenueFromContractWithCustomerIncludingAssessedTax',
] as const;

function gaapRevenue(read: Read): number | undefined {
  const [total, netOfInterest, interest, fees, ...contracts] = REVENUE_TAGS.map(read);
  const lender = interest === undefined || fees === undefined ? undefined : interest + fees;
  const stated = [total, netOfInterest, lender, ...contracts, read('SalesRevenueNet')].filter(
    (value) => value !== undefined,
  );
  // Some filers put a side line under a tag that is meant for the total.
  return stated.find((value) => value >= Math.max(...stated) / 2);
}

/** For filers that state no total, as many REITs do. Each group holds other names for the same borrowings. */
function debtByInstrument(read: Read): number | undefined {
  const either = (whole: string, noncurrent: string, current: string): number | undefined =>
    read(whole) ?? plus(read(noncurrent), read(current));
  return plus(
    either('NotesPayable', 'LongTermNotesPayable', 'NotesPayableCurrent') ??
      either('SeniorNotes', 'SeniorLongTermNotes', 'SeniorNotesCurrent') ??
      read('UnsecuredDebt') ??
      either('ConvertibleNotesPayable', 'ConvertibleLongTermNotesPayable', 'ConvertibleNotesPayableCurrent') ??
      either('ConvertibleDebt', 'ConvertibleDebtNoncurrent', 'ConvertibleDebtCurrent'),
    either('LoansPayable', 'LongTermLoansPayable', 'LoansPayableCurrent'),
    either('SecuredDebt', 'SecuredLongTermDebt', 'SecuredDebtCurrent'),
    either('LineOfCredit', 'LongTermLineOfCredit', 'LinesOfCreditCurrent'),
  );
}

/** Total debt is at least the value of the first of these tags that a company files. */
const DEBT_FLOOR_TAGS = ['LongTermDebtNoncurrent', 'LongTermDebt'] as const;

function gaapDebt(read: Read): number | undefined {
  const [noncurrent, longTerm] = DEBT_FLOOR_TAGS.map(read);
  const maturing =
    read('LongTermDebtCurrent') ??
    less(read('LongTermDebtAndCapitalLeaseObligationsCurrent'), read('FinanceLeaseLiabilityCurrent'));
  const short = read('ShortTermBorrowings') ?? plus(read('CommercialPaper'), read('OtherShortTermBorrowings'));
  // `DebtCurrent` covers both maturing and short-term debt. Commercial paper outside it is counted as long-term.
  const current = read('DebtCurrent') ?? plus(maturing, short);
  if (noncurrent !== undefined)
    return read('DebtCurrent') === undefined && maturing === undefined
      ? plus(Math.max(noncurrent, longTerm ?? 0), short)
      : plus(noncurrent, current);
  // `LongTermDebt` includes the part that matures within a year.
  if (longTerm !== undefined) return plus(longTerm, maturing === undefined ? short : less(current, maturing));
  const combined = read('DebtLongtermAndShorttermCombinedAmount');
  if (combined !== undefined) return combined;
  const withoutLeases = less(read('LongTermDebtAndCapitalLeaseObligations'), read('FinanceLeaseLiabilityNoncurrent'));
  if (withoutLeases !== undefined) return plus(withoutLeases, current);
  const rest =
    less(read('LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities'), read('FinanceLeaseLiability')) ??
    debtByInstrument(read);
  // One kind of borrowing at zero does not show that there is no other.
  return (rest ? plus(rest, short) : current) || undefined;
}

function ifrsDebt(read: Read): number | undefined {
  const current =
    read('CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings') ??
    plus(read('ShorttermBorrowings'), read('CurrentPortionOfLongtermBorrowings'));
  return read('Borrowings') ?? (plus(read('LongtermBorrowings'), current) || undefined);
}

type Rule = (read: Read) => number | undefined;

/** How one set of accounting rules names each figure. */
export interface Taxonomy {
  name: string;
  /** A yearly value under any of these marks a fiscal year. */
  anchors: readonly string[];
  revenue: Rule;
  operatingIncome: Rule;
  netIncome: Rule;
  operatingCashFlow: Rule;
  capex: Rule;
  equity: Rule;
  debt: Rule;
  dilutedShares: Rule;
}

const tagged =
  (...tags: string[]): Rule =>
  (read) =>
    firstOf(read, ...tags);

export const TAXONOMIES: readonly Taxonomy[] = [
  {
    name: 'us-gaap',
    anchors: ['NetIncomeLoss', 'ProfitLoss', ...REVENUE_TAGS],
    revenue: gaapRevenue,
    operatingIncome: tagged('OperatingIncomeLoss'),
    netIncome: tagged('NetIncomeLoss', 'ProfitLoss', 'NetIncomeLossAvailableToCommonStockholdersBasic'),
    operatingCashFlow: tagged(
      'NetCashProvidedByUsedInOperatingActivities',
      'NetCashProvidedByUsedInOperatingActivitiesContinuingOperations',
    ),
    // For a landlord, improvements are capital spending, and buying buildings is acquisition.
    capex: tagged(
      'PaymentsToAcquirePropertyPlantAndEquipment',
      'PaymentsToAcquireProductiveAssets',
      'PaymentsToAcquireOilAndGasPropertyAndEquipment',
      'PaymentsToAcquireOtherPropertyPlantAndEquipment',
      'PaymentsForCapitalImprovements',
    ),
    equity: tagged('StockholdersEquity', 'StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest'),
    debt: gaapDebt,
    dilutedShares: tagged(
      'WeightedAverageNumberOfDilutedSharesOutstanding',
      'WeightedAverageNumberOfShareOutstandingBasicAndDiluted',
    ),
  },
  {
    name: 'ifrs-full',
    anchors: ['ProfitLoss', 'ProfitLossAttributableToOwnersOfParent', 'Revenue'],
    revenue: tagged('Revenue', 'RevenueFromContractsWithCustomers'),
    operatingIncome: tagged('ProfitLossFromOperatingActivities'),
    netIncome: tagged('ProfitLossAttributableToOwnersOfParent', 'ProfitLoss'),
    operatingCashFlow: tagged('CashFlowsFromUsedInOperatingActivities', 'CashFlowsFromUsedInOperations'),
    capex: tagged(
      'PurchaseOfPropertyPlantAndEquipmentClassifiedAsInvestingActivities',
      'PurchaseOfPropertyPlantAndEquipmentIntangibleAssetsOtherThanGoodwillInvestmentPropertyAndOtherNoncurrentAssets',
    ),
    equity: tagged('EquityAttributableToOwnersOfParent', 'Equity'),
    debt: ifrsDebt,
    dilutedShares: tagged('AdjustedWeightedAverageShares', 'WeightedAverageShares'),
  },
];
