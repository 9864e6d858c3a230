import { sum } from '../../../../scoring/statistics.ts';
import { both, firstOf, largest, type Maybe, minus, type Read } from './amounts.ts';
import { gaapEquity, groupEquity } from './owners.ts';

/** Liabilities that are not borrowings. The tags of one line overlap, so only the largest counts. */
type Lines = readonly (readonly string[])[];

const CURRENT: Lines = [
  ['AccruedLiabilitiesCurrent', 'OtherAccruedLiabilitiesCurrent', 'OtherLiabilitiesCurrent'],
  ['AccountsPayableCurrent', 'AccountsPayableTradeCurrent', 'AccountsPayableAndAccruedLiabilitiesCurrent'],
  ['EmployeeRelatedLiabilitiesCurrent', 'AccruedSalariesCurrent'],
  ['ContractWithCustomerLiabilityCurrent', 'DeferredRevenueCurrent'],
  ['AccruedIncomeTaxesCurrent', 'TaxesPayableCurrent'],
  ['OperatingLeaseLiabilityCurrent'],
  ['DividendsPayableCurrent'],
  ['LiabilitiesOfDisposalGroupIncludingDiscontinuedOperationCurrent'],
];

const NONCURRENT: Lines = [
  ['OtherLiabilitiesNoncurrent', 'OtherAccruedLiabilitiesNoncurrent', 'AccruedLiabilitiesNoncurrent'],
  ['OperatingLeaseLiabilityNoncurrent'],
  ['FinanceLeaseLiabilityNoncurrent', 'CapitalLeaseObligationsNoncurrent'],
  ['ContractWithCustomerLiabilityNoncurrent', 'DeferredRevenueNoncurrent'],
  [
    'DeferredIncomeTaxLiabilitiesNet',
    'DeferredTaxLiabilitiesNoncurrent',
    'DeferredIncomeTaxesAndOtherTaxLiabilitiesNoncurrent',
    'DeferredIncomeTaxesAndOtherLiabilitiesNoncurrent',
  ],
  ['AccruedIncomeTaxesNoncurrent', 'LiabilityForUncertainTaxPositionsNoncurrent'],
  [
    'PensionAndOtherPostretirementDefinedBenefitPlansLiabilitiesNoncurrent',
    'DefinedBenefitPensionPlanLiabilitiesNoncurrent',
  ],
  ['DeferredCompensationLiabilityClassifiedNoncurrent'],
  ['DeferredRentCreditNoncurrent'],
  ['AssetRetirementObligationsNoncurrent'],
  ['RegulatoryLiabilityNoncurrent'],
  ['LiabilitiesOfDisposalGroupIncludingDiscontinuedOperationNoncurrent'],
];

/** For a balance sheet that does not set current liabilities apart, as in finance and real estate. */
const UNCLASSIFIED: Lines = [
  ['OtherLiabilities'],
  ['AccountsPayableAndAccruedLiabilitiesCurrentAndNoncurrent', 'AccountsPayableCurrentAndNoncurrent'],
  ['AccruedLiabilitiesCurrentAndNoncurrent', 'EmployeeRelatedLiabilitiesCurrentAndNoncurrent'],
  ['OperatingLeaseLiability'],
  ['FinanceLeaseLiability'],
  ['ContractWithCustomerLiability', 'DeferredRevenue'],
  ['DeferredIncomeTaxLiabilitiesNet', 'DeferredIncomeTaxLiabilities'],
  ['DividendsPayableCurrentAndNoncurrent'],
  ['Deposits'],
  ['LiabilityForClaimsAndClaimsAdjustmentExpense'],
  ['LiabilityForFuturePolicyBenefits'],
  ['UnearnedPremiums'],
];

export const totalAssets = (balance: Read): Maybe => firstOf(balance, 'LiabilitiesAndStockholdersEquity', 'Assets');

/** Many balance sheets have no line for total liabilities. They are then what equity leaves of the assets. */
export function gaapLiabilities(balance: Read): Maybe {
  const equity = groupEquity(balance) ?? gaapEquity(balance);
  const redeemable = firstOf(
    balance,
    'TemporaryEquityCarryingAmountIncludingPortionAttributableToNoncontrollingInterests',
    'RedeemableNoncontrollingInterestEquityCarryingAmount',
    'TemporaryEquityCarryingAmountAttributableToParent',
  );
  const derived = minus(both(totalAssets(balance), equity && -equity), redeemable);
  // A note about a subsidiary can carry the tag for all liabilities.
  return largest(balance('Liabilities'), derived);
}

/** Liabilities that no line explains as something other than borrowings, and how much of them is not current. */
export interface Room {
  total: number;
  noncurrent: number;
}

function roomLeft(balance: Read, explained: (amounts: number[]) => number): Room | undefined {
  const liabilities = gaapLiabilities(balance);
  if (liabilities === undefined) return undefined;
  const left = (whole: number, lines: Lines): number =>
    Math.max(0, whole - explained(lines.map((tags) => largest(...tags.map(balance)) ?? 0)));
  const current = balance('LiabilitiesCurrent');
  if (current === undefined) {
    const total = Math.min(left(liabilities, UNCLASSIFIED), left(liabilities, [...CURRENT, ...NONCURRENT]));
    return { total, noncurrent: total };
  }
  const noncurrent = left(liabilities - current, NONCURRENT);
  return { total: noncurrent + left(current, CURRENT), noncurrent };
}

/** The room for debt if every tagged liability is a line of its own. */
export const leastRoom = (balance: Read): Room | undefined => roomLeft(balance, sum);

/** The room for debt if the smaller liabilities are a note's parts of the line for other liabilities, which comes first. */
export const mostRoom = (balance: Read): Room | undefined =>
  roomLeft(balance, ([other = 0, ...rest]) => Math.max(other, sum(rest)));
