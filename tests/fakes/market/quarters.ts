// A listing's `quarters` are the first three of each fiscal year, oldest first. Each has its own three months of the
// flows, and `equity` and `debt` at its end. As in real filings, the fourth is only what the year leaves over.
import { addDays, addMonths } from '../../../src/lib/dates.ts';

const FLOWS = ['revenue', 'operatingIncome', 'netIncome', 'operatingCashFlow', 'capex'];

/** The last day of the month that is `months` from the month's end `end`. */
export const monthEnd = (end, months) => addDays(addMonths(addDays(end, 1), months), -1);

export const flowsOf = (read) => Object.fromEntries(FLOWS.map((name) => [name, read(name)]));
const total = (periods) => flowsOf((name) => periods.reduce((sum, period) => sum + period[name], 0));

/** The quarters of a fiscal year up to `quarter`, added up, with the day on which that year began. */
export function yearToDate({ statements, quarters }, quarter) {
  const yearEnds = statements.map(({ periodEnd }) => periodEnd);
  const before = [3, 6, 9]
    .map((months) => monthEnd(quarter.periodEnd, -months))
    .find((end) => yearEnds.includes(end) || yearEnds.includes(monthEnd(end, 12)));
  const own = quarters.filter(({ periodEnd }) => periodEnd > before && periodEnd <= quarter.periodEnd);
  return { ...quarter, ...total(own), start: addDays(before, 1) };
}

/** `quarters` with each fourth quarter that `years` allow, oldest first. */
export function everyQuarter(years, quarters) {
  const fourths = years.flatMap((year) => {
    const own = quarters.filter(
      ({ periodEnd }) => periodEnd > monthEnd(year.periodEnd, -12) && periodEnd < year.periodEnd,
    );
    const soFar = total(own);
    return own.length === 3 ? [{ ...year, ...flowsOf((name) => year[name] - soFar[name]) }] : [];
  });
  return [...quarters, ...fourths].sort((a, b) => (a.periodEnd < b.periodEnd ? -1 : 1));
}

/** The twelve months to each quarter's end that has three quarters before it. */
export function trailingYears(years, quarters) {
  const all = everyQuarter(years, quarters);
  return all.flatMap((quarter, i) =>
    all[i - 3]?.periodEnd === monthEnd(quarter.periodEnd, -9)
      ? [{ ...quarter, ...total(all.slice(i - 3, i + 1)) }]
      : [],
  );
}

/** The first three quarters of the fiscal year to `yearEnd`, each filed after 40 days. `figuresOf` is given 1, 2 or 3. */
export const quartersOfYear = (yearEnd, figuresOf) =>
  [1, 2, 3].map((number) => {
    const periodEnd = monthEnd(yearEnd, 3 * number - 12);
    return { periodEnd, filed: addDays(periodEnd, 40), ...figuresOf(number) };
  });
