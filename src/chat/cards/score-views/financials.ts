import { listed, shortAmount } from '../../../lib/format.ts';
import type { FinancialPeriod, Financials } from '../../../views/financials.ts';
import { lines, type Table } from '../../card.ts';
import { columnsPanel } from '../../charts/columns.ts';
import { SERIES_COLORS } from '../../charts/svg.ts';
import { clipped, inTerminal } from '../common.ts';
import type { ScoreView } from './view.ts';

const COLUMNS = [
  ['revenue', 'Revenue'],
  ['netIncome', 'Income'],
  ['freeCashFlow', 'FCF'],
  ['capex', 'Capex'],
  ['debt', 'Debt'],
] as const;

const CHARTED = [
  ['revenue', 'Revenue'],
  ['netIncome', 'Net income'],
  ['freeCashFlow', 'Free cash flow'],
] as const;

const UNITS = [
  [1e13, 1e12, 'trillions'],
  [5e9, 1e9, 'billions'],
  [5e6, 1e6, 'millions'],
  [0, 1e3, 'thousands'],
] as const;

/** A phone has room for this many rows under the chart, which shows every period. */
const ROWS_SHOWN = 4;
const LONGEST_DESCRIPTION = 150;

const labelOf = ({ periodEnd, trailing }: FinancialPeriod): string => (trailing ? 'TTM' : periodEnd.slice(0, 4));

function tableOf(periods: readonly FinancialPeriod[], scale: number): Table {
  const show = (amount: number | undefined): string =>
    amount === undefined ? '?' : (amount / scale).toFixed(Math.abs(amount / scale) < 1 ? 2 : 1);
  return {
    columns: [{ title: 'Year to' }, ...COLUMNS.map(([, title]) => ({ title, align: 'right' as const }))],
    rows: periods.toReversed().map((period) => [
      { text: period.trailing ? 'TTM' : period.periodEnd.slice(0, 7) },
      ...COLUMNS.map(([name]) => ({
        text: show(period[name]),
        tone: (period[name] ?? 0) < 0 ? ('poor' as const) : undefined,
      })),
    ]),
  };
}

export const financialsView: ScoreView<Financials> = {
  name: 'financials',
  label: 'Financials',
  description: 'Revenue, income, cash flow and debt by year',
  body(_assessment, { periods, currency, description, nextEarnings }, view) {
    const whole = inTerminal(view);
    const largest = Math.max(0, ...periods.flatMap((each) => COLUMNS.map(([name]) => Math.abs(each[name] ?? 0))));
    const [, scale, unit] = UNITS.find(([least]) => largest >= least) ?? UNITS[3];
    const trailing = periods.find((each) => each.trailing);
    const key = `In ${unit} of ${currency}. Income is net, and FCF is free cash flow.`;
    return {
      table: periods.length > 0 ? tableOf(whole ? periods : periods.slice(-ROWS_SHOWN), scale) : undefined,
      sections: [
        {
          rows: lines(
            description && clipped(description, LONGEST_DESCRIPTION * (whole ? 4 : 1)),
            nextEarnings && `Next earnings: ${nextEarnings.date}${nextEarnings.estimated ? ' (estimated)' : ''}`,
          ),
        },
      ],
      footer: periods.length > 0 ? [trailing ? `${key} TTM is the year to ${trailing.periodEnd}.` : key] : [],
    };
  },
  chart(_assessment, { periods, currency = 'USD' }) {
    const series = CHARTED.map(([name, label], i) => ({
      label,
      color: SERIES_COLORS[i + 1] as string,
      values: periods.map((period) => period[name]),
    })).filter(({ values }) => values.some((value) => value !== undefined));
    if (series.length === 0) return undefined;
    const groups = periods.map(labelOf);
    const inWords = ({ label, values }: (typeof series)[number]): string =>
      `${label}: ${listed(values.flatMap((value, i) => (value === undefined ? [] : `${shortAmount(value, currency)} (${groups[i]})`)))}`;
    return { panels: [columnsPanel(groups, series)], alt: series.map(inWords).join('; ') };
  },
};
