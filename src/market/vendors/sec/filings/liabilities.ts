import { sum } from '../../../../scoring/statistics.ts';
import { both, firstOf, known, largest, type Maybe, minus, type Read } from './amounts.ts';
import { gaapEquity, groupEquity } from './owners.ts';
import type { Period } from './taxonomy.ts';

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

/** The taxonomy has hundreds of tags for what a company owes besides borrowings, and names them by these patterns. */
const OWED = /Liabilit|Accru|Reserve|Obligation|Payable|Deposits|Advances|Deferred(Revenue|Income|Credit|Gain)/;
const BORROWED = /Debt|Borrow|Notes|Loan|Bank|Lease|Financ/;
const NOT_A_LINE = /Asset|Receivable|Gross|^Liabilities|^Other|^BusinessCombinationRecognized|^DisposalGroup|^Variable/;
const LISTED: ReadonlySet<string> = new Set([...NONCURRENT, ...UNCLASSIFIED].flat());

/** The least room for debt, once warranties, reserves and every other accrual that fits in it are lines of their own too. */
export function roomAfterAccruals({ balance, tags }: Period): Room | undefined {
  const room = leastRoom(balance);
  if (!room) return undefined;
  const ending = balance('LiabilitiesCurrent') === undefined ? /Noncurrent$/ : /(?<!CurrentAnd)Noncurrent$/;
  const accruals = tags.filter(
    (tag) => ending.test(tag) && OWED.test(tag) && !BORROWED.test(tag) && !NOT_A_LINE.test(tag) && !LISTED.has(tag),
  );
  const counted = new Set([...LISTED].map(balance));
  let left = room.noncurrent;
  for (const amount of known(...new Set(accruals.map(balance))).sort((a, b) => b - a))
    if (amount > 0 && amount <= left * 1.005 && !counted.has(amount)) left = Math.max(0, left - amount);
  return { total: room.total - (room.noncurrent - left), noncurrent: left };
}
