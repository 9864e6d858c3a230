import { firstOf, largest, type Maybe, plus, type Read } from './amounts.ts';
import type { Period } from './taxonomy.ts';

const MATURITY = 'LongTermDebtMaturitiesRepaymentsOfPrincipal';
const LATER_YEARS = ['Two', 'Three', 'Four', 'Five'];
/** The tags of a table of maturities, by fiscal years and by rolling years, each with the open-ended last row first. */
const SCHEDULES: readonly (readonly string[])[] = [
  ['AfterYearFive', 'InNextTwelveMonths', 'RemainderOfFiscalYear', ...LATER_YEARS.map((year) => `InYear${year}`)],
  ['InRollingAfterYearFive', 'InNextRollingTwelveMonths', ...LATER_YEARS.map((year) => `InRollingYear${year}`)],
].map((rows) => rows.map((row) => MATURITY + row));

/** The principal in the table of maturities. Without the row for later years it is only a floor. */
export function maturitiesOf(balance: Read): { total: Maybe; floor: Maybe; nextYear: Maybe } {
  const sums = SCHEDULES.map((tags) => plus(...tags.map(balance)));
  return {
    total: largest(...SCHEDULES.map(([last = ''], at) => (balance(last) === undefined ? undefined : sums[at]))),
    floor: largest(...sums),
    nextYear: firstOf(balance, `${MATURITY}InNextTwelveMonths`, `${MATURITY}InNextRollingTwelveMonths`),
  };
}

export const fairValueOf = (balance: Read): Maybe =>
  largest(...['LongTermDebtFairValue', 'DebtInstrumentFairValue', 'NotesPayableFairValueDisclosure'].map(balance));

const INTEREST = [
  'InterestPaidNet',
  'InterestPaid',
  'InterestExpense',
  'InterestExpenseNonoperating',
  'InterestExpenseDebt',
  'InterestExpenseLongTermDebt',
  'InterestExpenseBorrowings',
  'InterestAndDebtExpense',
  'InterestCostsIncurred',
];

/** A year's interest on anything but leases and a bank's deposits. */
export function yearlyInterest({ flow, years }: Period): number {
  const onDeposits = flow('InterestExpenseDeposits') ?? 0;
  const onLeases = firstOf(flow, 'FinanceLeaseInterestExpense', 'FinanceLeaseInterestPaymentOnLiability') ?? 0;
  return Math.max(0, ...INTEREST.map((tag) => Math.abs(flow(tag) ?? 0) - onLeases - onDeposits)) / years;
}

const ALL_RAISED = ['ProceedsFromIssuanceOfDebt', 'ProceedsFromDebtNetOfIssuanceCosts'];
const RAISED = [
  'ProceedsFromIssuanceOfLongTermDebt',
  'ProceedsFromIssuanceOfSeniorLongTermDebt',
  'ProceedsFromIssuanceOfSecuredDebt',
  'ProceedsFromIssuanceOfUnsecuredDebt',
  'ProceedsFromIssuanceOfOtherLongTermDebt',
  'ProceedsFromIssuanceOfCommercialPaper',
  'ProceedsFromConvertibleDebt',
  'ProceedsFromNotesPayable',
  'ProceedsFromBankDebt',
  'ProceedsFromLinesOfCredit',
  'ProceedsFromLongTermLinesOfCredit',
  'ProceedsFromShortTermDebt',
  'ProceedsFromDebtMaturingInMoreThanThreeMonths',
  'ProceedsFromRepaymentsOfShortTermDebt',
  'ProceedsFromRepaymentsOfCommercialPaper',
];

const REPAID = [
  'RepaymentsOfDebt',
  'RepaymentsOfDebtAndCapitalLeaseObligations',
  'RepaymentsOfLongTermDebt',
  'RepaymentsOfLongTermDebtAndCapitalSecurities',
  'RepaymentsOfSeniorDebt',
  'RepaymentsOfSecuredDebt',
  'RepaymentsOfUnsecuredDebt',
  'RepaymentsOfOtherLongTermDebt',
  'RepaymentsOfOtherDebt',
  'RepaymentsOfCommercialPaper',
  'RepaymentsOfConvertibleDebt',
  'RepaymentsOfNotesPayable',
  'RepaymentsOfBankDebt',
  'RepaymentsOfLinesOfCredit',
  'RepaymentsOfLongTermLinesOfCredit',
  'RepaymentsOfShortTermDebt',
  'RepaymentsOfDebtMaturingInMoreThanThreeMonths',
];

/** The cash that was borrowed and paid back in the period. */
export const borrowingFlows = (flow: Read): { raised: number; repaid: number } => ({
  raised: largest(...ALL_RAISED.map(flow), plus(...RAISED.map(flow))) ?? 0,
  repaid: Math.abs(plus(...REPAID.map(flow)) ?? 0),
});
