import { z } from 'zod';
import { bullets, type Card, card, lines } from '../../core/card.ts';
import { bannerOf, type CardOptions, warningsOf } from '../../core/card-parts.ts';
import { type Context, operation } from '../../core/operation.ts';
import { date, known, rounded, text } from '../../core/schemas.ts';
import { addDays, dateOf, daysBetween, type IsoDate } from '../../lib/dates.ts';
import { money, percent, signedPercent } from '../../lib/format.ts';
import { FRESH_PRICE_DAYS } from '../../market/returns.ts';
import { sum } from '../../scoring/statistics.ts';
import { datesOf, overall, smallPrintOf } from './cards/portfolio.ts';
import { labelOf } from './holdings.ts';
import { type Mix, mixOf } from './mix.ts';
import { requirePortfolio } from './portfolio.ts';
import { showPart } from './triggers/drift.ts';
import type { Valuation } from './valuation.ts';

const MOVES_SHOWN = 5;

interface Summary {
  valuation: Valuation;
  mix: Mix;
  /** The largest amount first. */
  moves: { symbol: string; change: number; amount: number; value: number }[];
  /** The sum of the moves, and that as a share of what those holdings were worth. */
  week?: { amount: number; change: number };
  /** The share of the holdings' value that the moves cover. */
  coverage: number;
  due: { symbol: string; date: IsoDate; estimated: boolean }[];
}

async function summarize(_input: object, context: Context): Promise<Summary> {
  const valuation = await requirePortfolio(context);
  const today = context.asOf ?? dateOf(context.services.now());
  const newest =
    valuation.lines
      .map(({ reading }) => reading?.snapshot.price?.date ?? '')
      .sort()
      .at(-1) ?? '';
  const moves = valuation.lines.flatMap(({ holding, reading, value, price }) => {
    const [change, closed] = [reading?.snapshot.returns?.['1w'], reading?.snapshot.price?.date];
    // A price that has stopped has the move of some other week.
    if (
      change === undefined ||
      !value ||
      price?.basis !== 'market' ||
      !closed ||
      daysBetween(closed, newest) >= FRESH_PRICE_DAYS
    )
      return [];
    return { symbol: labelOf(holding), change, value, amount: value - value / (1 + change) };
  });
  const due = valuation.lines.flatMap(({ holding, reading }) => {
    const next = reading?.snapshot.nextEarnings;
    return next && next.date >= today && next.date <= addDays(today, 7)
      ? { symbol: labelOf(holding), date: next.date, estimated: Boolean(next.estimated) }
      : [];
  });
  const [amount, value] = [sum(moves.map((move) => move.amount)), sum(moves.map((move) => move.value))];
  return {
    valuation,
    mix: mixOf(valuation),
    moves: moves.sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount)),
    week: value > 0 ? { amount, change: amount / (value - amount) } : undefined,
    coverage: value / (valuation.totals.value || 1),
    due: due.sort((a, b) => a.date.localeCompare(b.date)),
  };
}

function summaryCard({ valuation, mix, moves, week, coverage, due }: Summary, options: CardOptions): Card {
  const { settings, totals, whole } = valuation;
  const shown = (amount: number): string => money(Math.round(Math.abs(amount)), settings.currency).replace(/\.00$/, '');
  const signed = (amount: number): string => `${amount < 0 ? '-' : '+'}${shown(amount)}`;
  const grade = totals.overallScore === undefined ? '' : ` · grade ${overall(totals.overallScore, settings)}`;
  return card({
    banner: bannerOf(datesOf(valuation)),
    title: week
      ? `Your holdings' week: ${signed(week.amount)} (${signedPercent(week.change)})`
      : "Your holdings' week is not known",
    subtitle: `${shown(whole)} in all${grade}`,
    tone: !week ? 'neutral' : week.amount < 0 ? 'poor' : 'good',
    sections: [
      {
        heading: 'What moved it most',
        rows: moves.slice(0, MOVES_SHOWN).map(({ symbol, amount, change }) => ({
          label: symbol,
          text: `${signed(amount)} (${signedPercent(change)})`,
        })),
      },
      {
        rows: lines(
          coverage < 0.9995 &&
            totals.value > 0 &&
            `${percent(1 - coverage)} of the holdings' value has no prices for the week.`,
        ),
      },
      {
        heading: 'Your mix',
        rows: bullets(mix.furthest ? mix.parts.filter(({ weight, target }) => weight || target).map(showPart) : []),
      },
      {
        heading: 'Results due in the next seven days',
        rows: bullets(
          due.map(({ symbol, date: day, estimated }) => `${symbol}: ${day}${estimated ? ' (estimated)' : ''}`),
        ),
      },
      warningsOf(datesOf(valuation), options),
    ],
    footer: [
      "Today's holdings as if held all week, with dividends, and without moves in exchange rates.",
      ...smallPrintOf(valuation),
    ],
    buttons: [{ label: 'Show my portfolio', command: '/portfolio show' }],
  });
}

export const portfolioSummary = operation({
  name: 'portfolio_summary',
  description: "The last week of the user's own holdings.",
  input: z.object({}),
  output: z.object({
    currency: text,
    value_with_cash: known,
    week_change: known,
    week_return: known,
    week_coverage: known,
    largest_drift: known,
    moves: z.array(z.object({ symbol: text, change: known, return: known })),
    results_due: z.array(z.object({ symbol: text, date, estimated: z.boolean() })),
  }),
  effect: 'read',
  access: 'portfolio',
  run: summarize,
  json: ({ valuation, mix, moves, week, coverage, due }) => ({
    currency: valuation.settings.currency,
    value_with_cash: rounded(valuation.whole, 2),
    week_change: rounded(week?.amount, 2),
    week_return: rounded(week?.change),
    week_coverage: rounded(coverage),
    largest_drift: rounded(mix.furthest?.drift),
    moves: moves.map(({ symbol, amount, change }) => ({ symbol, change: rounded(amount, 2), return: rounded(change) })),
    results_due: due,
  }),
  card: summaryCard,
});
