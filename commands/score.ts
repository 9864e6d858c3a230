// biome-ignore lint/style/noRestrictedImports: The cards name the views that only lay out a grade.

import { type Command, type Option, simpleCommand } from '../src/core/command.ts';
import { scoreTool } from '../src/features/score/score.ts';
import { isViewName, SCORE_VIEWS, SUMMARY } from '../src/features/score/views/index.ts';
import { UserError } from '../src/lib/errors.ts';
import { quoted } from '../src/lib/format.ts';
import { LIMITS } from '../src/lib/limits.ts';
import type { Market } from '../src/market/market.ts';
import { findType } from '../src/scoring/registry.ts';
import { AS_OF, PERIOD, periodOf, SYMBOL, TYPE } from './options.ts';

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

export const score: Command = simpleCommand('score', {
  description: 'Grade one asset from A+ to F, and see why',
  options: [
    SYMBOL,
    TYPE,
    VIEW,
    PERIOD,
    { name: 'details', description: 'Show every metric and its points', kind: 'flag' },
    AS_OF,
  ],
  examples: [
    '/score AAPL',
    '/score bitcoin',
    '/score NVDA view=why',
    '/score NVDA view=performance period=5y',
    '/score VOO details=true',
  ],
  async run(args, context) {
    const symbol = args.text('symbol') ?? '';
    const name = args.text('view');
    const period = periodOf(args);
    if (period && name && name !== 'performance') throw new UserError('period goes with view=performance alone.');
    const { result } = await scoreTool
      .run({ symbol, type: args.text('type') ?? null, view: isViewName(name) ? name : null, period }, context)
      .catch(async (error: unknown) => {
        const isUnknown = error instanceof UserError && error.code === 'not_found';
        throw (isUnknown && (await misreading(symbol, context.services.market))) || error;
      });
    const view = name ? { name } : result.view;
    return { result: { ...result, details: args.flag('details'), view } };
  },
  agent: (result) =>
    result.kind === 'score' && !result.details && !result.view ? result.assessment.snapshot.asset.type : undefined,
});
