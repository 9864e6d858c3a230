import { type Command, type Option, simpleCommand } from '../src/core/command.ts';
import { resultOf } from '../src/core/perform.ts';
import { indicatorMeant } from '../src/features/price/load.ts';
import { price } from '../src/features/price/price.ts';
import { score } from '../src/features/score/score.ts';
import { SCORE_VIEWS, SUMMARY } from '../src/features/score/views/index.ts';
import { UserError } from '../src/lib/errors.ts';
import { quoted } from '../src/lib/format.ts';
import { LIMITS } from '../src/lib/limits.ts';
import type { Market } from '../src/market/market.ts';
import { findType } from '../src/scoring/registry.ts';
import { AS_OF, FIELDS, PERIOD, SYMBOL, TYPE } from './options.ts';

/** Several words that name no asset may be several assets, or one with an option that lacks its name. */
async function misreading(text: string, market: Market): Promise<UserError | undefined> {
  const words = text.split(/[\s,;]+/).filter((word) => !/^(vs\.?|and|)$/i.test(word));
  if (words.length < 2 || words.length > LIMITS.comparedAssets) return undefined;
  const [first = '', second = ''] = words;
  const type = findType(second)?.name;
  const option = words.length === 2 && (/^details?$/i.test(second) ? 'details=true' : type && `type=${type}`);
  const symbols: string[] = [];
  for (const word of option ? [first] : words) {
    const found = await market.resolve(word, option ? type : undefined).catch(() => undefined);
    if (!found) return undefined;
    symbols.push(found.asset.symbol);
  }
  const advice = option
    ? `Did you mean /score ${symbols[0]} ${option}?`
    : `/score takes one asset. Did you mean /compare ${symbols.join(' ')}?`;
  return new UserError(`No asset found for ${quoted(text)}. ${advice}`, 'not_found');
}

const VIEW: Option = {
  name: 'view',
  description: 'Another side of the asset, such as why it has its grade',
  kind: 'text',
  choices: [SUMMARY, ...SCORE_VIEWS.map(({ name }) => name)],
};

export const scoreCommand: Command = simpleCommand('score', {
  description: 'Grade one asset from A+ to F, and see why',
  options: [
    SYMBOL,
    TYPE,
    VIEW,
    PERIOD,
    FIELDS,
    { name: 'details', description: 'Show every metric and its points', kind: 'flag' },
    AS_OF,
  ],
  examples: [
    '/score AAPL',
    '/score bitcoin',
    '/score NVDA view=why',
    '/score NVDA view=performance period=5y',
    '/score NFLX fields=revenue[2019],from_high',
    '/score VOO details=true',
  ],
  operation: score,
  // An index, a commodity or a currency has a price to show, though it has no grade.
  async instead(args, { services }) {
    const isPlain = [SUMMARY, 'performance'].includes(args.text('view') ?? SUMMARY);
    const symbol = args.text('symbol') ?? '';
    return isPlain && (await indicatorMeant(symbol, args.text('type'), services.market)) ? price : undefined;
  },
  input(args) {
    if (args.text('period') && (args.text('view') ?? 'performance') !== 'performance')
      throw new UserError('period goes with view=performance alone.');
    return {};
  },
  explain: async ({ code }, args, { services }) =>
    code === 'not_found' ? misreading(args.text('symbol') ?? '', services.market) : undefined,
  agent(performed) {
    const { view, values, assessment } = resultOf(score, performed) ?? {};
    return view || values ? undefined : assessment?.snapshot.asset.type;
  },
});
