// biome-ignore lint/style/noRestrictedImports: A view is one module, which both loads its data and lays it out.
import { SCORE_VIEWS, SUMMARY, viewNamed, viewsFor } from '../src/chat/cards/score-views/index.ts';
import type { Assessment } from '../src/discovery/assess.ts';
import { UserError } from '../src/lib/errors.ts';
import { listed, quoted } from '../src/lib/format.ts';
import { LIMITS } from '../src/lib/limits.ts';
import type { Market } from '../src/market/market.ts';
import { findType, typeNamed } from '../src/scoring/registry.ts';
import type { ScoreResult } from '../src/tools/results.ts';
import { scoreTool } from '../src/tools/score.ts';
import type { ToolContext } from '../src/tools/tool.ts';
import { type Command, type Option, simpleCommand } from './command.ts';
import { AS_OF, SYMBOL, TYPE } from './options.ts';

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

async function openView(name: string, assessment: Assessment, context: ToolContext): Promise<ScoreResult['view']> {
  const view = viewNamed(name);
  const { type } = assessment.snapshot.asset;
  const offered = viewsFor(type);
  if (view && !offered.includes(view)) {
    const names = listed(
      offered.map((each) => each.name),
      'or',
    );
    throw new UserError(`There is no view=${name} for ${typeNamed(type).labels[1]}. Try ${names}.`);
  }
  return { name, data: await view?.load?.(assessment, context) };
}

export const score: Command = simpleCommand('score', {
  description: 'Grade one asset from A+ to F, and see why',
  options: [
    SYMBOL,
    TYPE,
    VIEW,
    { name: 'details', description: 'Show every metric and its points', kind: 'flag' },
    AS_OF,
  ],
  examples: ['/score AAPL', '/score bitcoin', '/score NVDA view=why', '/score VOO details=true'],
  async run(args, context) {
    const symbol = args.text('symbol') ?? '';
    const { result, brief } = await scoreTool
      .run({ symbol, type: args.text('type') ?? null }, context)
      .catch(async (error: unknown) => {
        const isUnknown = error instanceof UserError && error.code === 'not_found';
        throw (isUnknown && (await misreading(symbol, context.services.market))) || error;
      });
    const name = args.text('view');
    const view = name ? await openView(name, result.assessment, context) : undefined;
    return { result: { ...result, details: args.flag('details'), view }, brief };
  },
  agent: (result) =>
    result.kind === 'score' && !result.details && !result.view ? result.assessment.snapshot.asset.type : undefined,
});
