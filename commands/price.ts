import { type Action, type Command, type Option, simpleCommand } from '../src/core/command.ts';
import { CHART_PERIODS, type ChartPeriod } from '../src/features/price/load.ts';
import { price } from '../src/features/price/price.ts';
import { score } from '../src/features/score/score.ts';
import { indicatorNamed } from '../src/market/indicators.ts';
import { PERIOD, SYMBOL } from './options.ts';
import { scoreCommand } from './score.ts';

const [scoring] = scoreCommand.actions;

const DAYS: ReadonlyMap<string, ChartPeriod> = new Map([
  ['day', '1d'],
  ['today', '1d'],
  ['5d', '1w'],
  ['7d', '1w'],
]);

const CHART_PERIOD: Option = {
  ...PERIOD,
  description: 'How far back the chart goes',
  choices: CHART_PERIODS,
  alias: (word) => DAYS.get(word.toLowerCase()) ?? PERIOD.alias?.(word),
};

/** In `NVDA 1d` the last word is the period. Alone it is an asset, as 3M is, and `10 year` is a yield. */
function readWords(words: readonly string[]): Record<string, string> {
  const [all, last = ''] = [words.join(' '), words.at(-1)];
  const isPeriod = /^(\d+[dwmy]|ytd)$/i.test(last) || CHART_PERIOD.alias?.(last) !== undefined;
  if (words.length < 2 || !isPeriod || indicatorNamed(all)) return all ? { symbol: all } : {};
  return { symbol: words.slice(0, -1).join(' '), period: last };
}

/** These commands take every option of `/score`, and one that only `/score` can answer is handed to it. */
const OWN_OPTIONS: readonly string[] = ['symbol', 'period', 'type', 'as_of'];

function priceAction(usual?: ChartPeriod): Omit<Action, 'name' | 'description' | 'examples'> {
  const others = scoring.options.filter(({ name }) => name !== SYMBOL.name && name !== PERIOD.name);
  const asksForScore: NonNullable<Action['instead']> = async (args, context) =>
    others.some(({ name }) => !OWN_OPTIONS.includes(name) && args.text(name))
      ? ((await scoring.instead?.(args, context)) ?? score)
      : undefined;
  return {
    options: [
      { ...SYMBOL, description: 'A ticker or name, or an index, gold, oil or a pair such as EURUSD' },
      CHART_PERIOD,
      ...others,
    ],
    readWords,
    operation: price,
    instead: asksForScore,
    input: async (args, context) =>
      (await asksForScore(args, context)) === score
        ? ((await scoring.input?.(args, context)) ?? {})
        : { period: args.text('period') ?? usual },
  };
}

export const priceCommand: Command = simpleCommand('price', {
  description: "See the latest price and the day's change",
  examples: ['/price AAPL', '/price vix', '/price gold', '/price EURUSD'],
  ...priceAction(),
});

export const chartCommand: Command = simpleCommand('chart', {
  description: 'Chart a price, over a day or up to five years',
  examples: ['/chart NVDA', '/chart NVDA 1d', '/chart sp500 5y'],
  ...priceAction('1y'),
});
