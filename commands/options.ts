import type { Args, Option } from '../src/core/command.ts';
import type { Context } from '../src/core/operation.ts';
import { completeFields } from '../src/fields/completion.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { splitAssets } from '../src/market/asset-list.ts';
import { PERIODS, type Period } from '../src/market/returns.ts';
import { findType, TYPE_NAMES } from '../src/scoring/registry.ts';

export const SYMBOL: Option = {
  name: 'symbol',
  description: 'A ticker, name or ISIN',
  kind: 'symbol',
  required: true,
  position: 'rest',
};

export const SYMBOLS: Option = {
  name: 'symbols',
  description: 'Tickers or names, such as AAPL MSFT VOO',
  kind: 'symbols',
  required: true,
  position: 'rest',
};

/** The `SYMBOLS` option, as one text for each asset. */
export const symbolsOf = (
  args: Args,
  { services }: Context,
  most: number = LIMITS.watchesPerChannel,
): Promise<string[]> => splitAssets(args.text(SYMBOLS.name) ?? '', services.market, { most });

export const TYPE: Option = {
  name: 'type',
  description: 'The kind of asset, where a symbol is shared',
  kind: 'text',
  choices: TYPE_NAMES,
  alias: (word) => findType(word)?.name,
};

export const AS_OF: Option = {
  name: 'as_of',
  description: 'Use only what was known on this date (YYYY-MM-DD)',
  kind: 'date',
};

const PERIOD_WORDS: ReadonlyMap<string, Period> = new Map([
  ['week', '1w'],
  ['month', '1m'],
  ['quarter', '3m'],
  ['year', '1y'],
  ['12m', '1y'],
]);

export const PERIOD: Option = {
  name: 'period',
  description: 'Chart the returns over this period',
  kind: 'text',
  choices: PERIODS,
  alias: (word) => PERIOD_WORDS.get(word.toLowerCase()),
};

export const DETAILS: Option = {
  name: 'details',
  description: 'Show all that the short card leaves out',
  kind: 'flag',
};

export const FIELDS: Option = {
  name: 'fields',
  description: 'Figures or arithmetic, with commas, such as from_high,capex/revenue,revenue[2019]',
  kind: 'text',
  complete: completeFields,
};
