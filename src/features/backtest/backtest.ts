import { z } from 'zod';
import type { Context, Tool } from '../../core/operation.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';
import type { BacktestResult } from './result.ts';
import { requireHistory, type StudyRequest, studyUniverse } from './studies.ts';

const schema = z.object({ type: z.enum(TYPE_NAMES).nullable() });

type Bounds = Pick<StudyRequest, 'type' | 'from' | 'to'>;

/** As they are typed, so that a button can repeat the backtest. */
export const optionsOf = (bounds: Bounds): string[] =>
  Object.entries(bounds).flatMap(([name, value]) => (value ? `${name}=${value}` : []));

export async function backtestUniverse(bounds: Bounds, details: boolean, context: Context): Promise<BacktestResult> {
  const { services, settings } = context;
  requireHistory(services, bounds.type);
  const study = await studyUniverse(services, { ...bounds, settings }, context);
  return { kind: 'backtest', mode: 'universe', settings, details, options: optionsOf(bounds), ...study };
}

export const backtestTool: Tool<z.infer<typeof schema>, BacktestResult> = {
  name: 'backtest',
  description: 'How past grades did: later losses, falls and returns.',
  schema,
  async run(args, context) {
    return { result: await backtestUniverse({ type: args.type ?? undefined }, false, context) };
  },
};
