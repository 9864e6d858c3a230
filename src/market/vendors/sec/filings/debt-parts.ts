import { distinctSum, firstOf, known, largest, type Maybe, near, plus, type Read } from './amounts.ts';

/** What a filing says about its borrowings at one date, sorted by meaning and with finance leases taken out. */
export interface DebtParts {
  /** Due after more than a year. */
  noncurrent: Maybe;
  /** Due within a year: long-term debt that matures, and short-term borrowings. */
  current: Maybe;
  /** Short-term borrowings alone. */
  short: Maybe;
  /** Long-term debt, which should include the part that matures within a year. */
  longTerm: Maybe;
  /** Figures that are tagged as all of the debt. */
  totals: number[];
  /** The amount of each kind of borrowing, without those that are short-term. */
  kinds: number[];
  /** The same, but only what is tagged as due after more than a year. */
  noncurrentKinds: number[];
  /** The part of `kinds` that is tagged as due within a year. */
  currentKinds: Maybe;
  /** Convertible notes that are due after more than a year. */
  convertible: Maybe;
}

/** A kind of borrowing has one or more names, and each name a tag for the whole, the noncurrent and the current part. */
type Kind = readonly Name[];
type Name = readonly [string, string, string];

/** In the taxonomy these are totals of other kinds, though many filers use them for a single line. */
const ALL_NOTES: Kind = [
  ['NotesPayable', 'LongTermNotesPayable', 'NotesPayableCurrent'],
  ['NotesAndLoansPayable', 'LongTermNotesAndLoans', 'NotesAndLoansPayableCurrent'],
];
const OTHER_NOTES: Name = ['OtherNotesPayable', 'OtherLongTermNotesPayable', 'OtherNotesPayableCurrent'];

const CONVERTIBLE: Kind = [
  ['ConvertibleNotesPayable', 'ConvertibleLongTermNotesPayable', 'ConvertibleNotesPayableCurrent'],
  ['ConvertibleDebt', 'ConvertibleDebtNoncurrent', 'ConvertibleDebtCurrent'],
  ['ConvertibleSubordinatedDebt', 'ConvertibleSubordinatedDebtNoncurrent', 'ConvertibleSubordinatedDebtCurrent'],
];

const KINDS: readonly Kind[] = [
  [
    ...ALL_NOTES,
    ['SeniorNotes', 'SeniorLongTermNotes', 'SeniorNotesCurrent'],
    ['UnsecuredDebt', 'UnsecuredLongTermDebt', 'UnsecuredDebtCurrent'],
    ['MediumTermNotes', 'MediumtermNotesNoncurrent', 'MediumtermNotesCurrent'],
  ],
  CONVERTIBLE,
  [
    ['LoansPayable', 'LongTermLoansPayable', 'LoansPayableCurrent'],
    ['LoansPayableToBank', 'LongTermLoansFromBank', 'LoansPayableToBankCurrent'],
    ['NotesPayableToBank', 'NotesPayableToBankNoncurrent', 'NotesPayableToBankCurrent'],
  ],
  [['SecuredDebt', 'SecuredLongTermDebt', 'SecuredDebtCurrent']],
  [['LineOfCredit', 'LongTermLineOfCredit', 'LinesOfCreditCurrent']],
  [
    ['SubordinatedDebt', 'SubordinatedLongTermDebt', 'SubordinatedDebtCurrent'],
    ['JuniorSubordinatedNotes', 'JuniorSubordinatedLongTermNotes', 'JuniorSubordinatedNotesCurrent'],
  ],
  [['AdvancesFromFederalHomeLoanBanks', 'FederalHomeLoanBankAdvancesLongTerm', 'FederalHomeLoanBankAdvancesShortTerm']],
  [
    ['OtherLongTermDebt', 'OtherLongTermDebtNoncurrent', 'OtherLongTermDebtCurrent'],
    ['OtherBorrowings', 'OtherLoansPayableLongTerm', 'OtherLoansPayableCurrent'],
    OTHER_NOTES,
  ],
];

/** Leases below this share of a line stay in it, so that the figure is the one that a reader finds in the report. */
const SMALL_LEASES = 0.02;

function withoutLeases(line: Maybe, leases: Maybe): Maybe {
  if (line === undefined || leases === undefined || leases <= line * SMALL_LEASES) return line;
  // A line that is smaller than the leases does not hold them.
  return leases > line * 1.005 ? line : Math.max(0, line - leases);
}

function leasesOf(read: Read): { all: Maybe; current: Maybe; noncurrent: Maybe } {
  const current = firstOf(read, 'FinanceLeaseLiabilityCurrent', 'CapitalLeaseObligationsCurrent');
  const noncurrent = firstOf(read, 'FinanceLeaseLiabilityNoncurrent', 'CapitalLeaseObligationsNoncurrent');
  const all = firstOf(read, 'FinanceLeaseLiability', 'CapitalLeaseObligations') ?? plus(current, noncurrent);
  return { all, current, noncurrent: noncurrent ?? (all && all - (current ?? 0)) };
}

/** The amount of each kind, without those that the total of notes holds: a small remainder, and parts that add up to it. */
function byKind(amountOf: (name: Name) => Maybe): number[] {
  const total = largest(...ALL_NOTES.map(amountOf)) ?? 0;
  const parts = KINDS.flat().filter((name) => (amountOf(name) ?? total) < total);
  const addUp = (...names: Name[]): boolean => near(plus(...names.map(amountOf)), total, 0.001);
  // Larger other notes are often a line of their own, such as a landlord's mortgages.
  const isRemainder = (name: Name): boolean => name === OTHER_NOTES && (amountOf(name) ?? 0) <= total / 10;
  const isHeld = (name: Name): boolean =>
    parts.includes(name) &&
    (isRemainder(name) || addUp(...parts) || parts.some((other) => other !== name && addUp(name, other)));
  return known(...KINDS.map((names) => largest(...names.filter((name) => !isHeld(name)).map(amountOf))));
}

export function debtPartsOf(read: Read): DebtParts {
  const leases = leasesOf(read);
  const currentKinds = distinctSum(...byKind(([, , current]) => read(current)));

  const lateWithLeases = read('LongTermDebtAndCapitalLeaseObligations');
  const lateStated = read('LongTermDebtNoncurrent');
  const late = withoutLeases(lateWithLeases, leases.noncurrent);
  // Where the two differ by more than leases can explain, the smaller is a note's figure for one borrowing.
  const noncurrent = lateStated !== undefined && lateStated >= (late ?? 0) * 0.8 ? lateStated : late;

  const maturing =
    read('LongTermDebtCurrent') ?? withoutLeases(read('LongTermDebtAndCapitalLeaseObligationsCurrent'), leases.current);
  const stated = [read('DebtLongtermAndShorttermCombinedAmount'), read('DebtAndCapitalLeaseObligations')];
  const paper = firstOf(read, 'CommercialPaper', 'CommercialPaperAtCarryingValue');
  const shortLine = firstOf(read, 'ShortTermBorrowings', 'ShortTermBankLoansAndNotesPayable');
  const shortKinds = distinctSum(
    paper,
    read('OtherShortTermBorrowings'),
    read('WarehouseAgreementBorrowings'),
    read('ShortTermNonBankLoansAndNotesPayable'),
  );
  let short = read('ShortTermBorrowings') ?? distinctSum(shortLine, shortKinds);

  const completes = (part: Maybe): boolean =>
    stated.some((total) => [lateStated, lateWithLeases].some((rest) => near(total, plus(rest, part ?? 0), 0.002)));
  if (short && maturing) {
    // A line for short-term borrowings often holds the maturing debt too.
    const holdsMaturing =
      near(short, maturing) || near(short, plus(maturing, shortLine && (shortKinds ?? currentKinds)));
    if (holdsMaturing || (short > maturing && completes(short))) short = Math.max(0, short - maturing);
  }
  // Commercial paper that a credit line backs may be counted as long-term, and is then in that line already.
  if (
    shortLine === undefined &&
    (completes(maturing ?? currentKinds) || read('LongtermCommercialPaperCurrentAndNoncurrent'))
  )
    short = undefined;

  const allCurrent = read('DebtCurrent');
  const summed =
    maturing === undefined ? distinctSum(short, currentKinds) : plus(maturing, short ?? shortLoans(read, maturing));
  const current =
    allCurrent !== undefined && allCurrent >= (largest(maturing, shortLine) ?? 0) * 0.9
      ? withoutLeases(allCurrent, lateStated === undefined && lateWithLeases ? leases.current : undefined)
      : largest(summed, allCurrent);

  return {
    noncurrent,
    current,
    short: maturing === undefined || current === undefined ? short : Math.max(0, current - maturing),
    longTerm: largest(
      read('LongTermDebt'),
      withoutLeases(read('LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities'), leases.all),
    ),
    totals: known(
      near(stated[0], plus(lateWithLeases, allCurrent ?? maturing)) ? withoutLeases(stated[0], leases.all) : stated[0],
      withoutLeases(stated[1], leases.all),
    ),
    kinds: byKind(([whole, late, soon]) => largest(read(whole), plus(read(late), read(soon)))),
    noncurrentKinds: byKind(([, late]) => read(late)),
    currentKinds,
    convertible: largest(...CONVERTIBLE.map(([, late]) => read(late))),
  };
}

/** Notes and credit lines that are due within a year are short-term borrowings, unless they are the maturing debt itself. */
function shortLoans(read: Read, maturing: number): Maybe {
  const loans = distinctSum(
    firstOf(read, 'NotesPayableCurrent', 'NotesAndLoansPayableCurrent'),
    read('LinesOfCreditCurrent'),
    read('LoansPayableToBankCurrent'),
  );
  return near(loans, maturing, 0.02) ? undefined : loans;
}
