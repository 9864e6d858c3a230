import type { Services } from '../../core/services.ts';
import { groupBy, memoized } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { count } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { isOutage } from '../../market/market.ts';
import type { Asset, ReadOptions } from '../../market/provider.ts';
import type { FilesProvider } from '../../market/providers/files/files.ts';
import { lastCompletedDay } from '../../market/sessions.ts';
import { nextSlice, runWithPauses } from '../../runtime/event-loop.ts';
import { TYPE_NAMES, traitsOf, typeNamed } from '../../scoring/registry.ts';
import type { Settings } from '../../scoring/settings.ts';
import type { Period, Plan, Study } from './result.ts';
import { Runner, stopped } from './runner.ts';
import { lastClose, type Member, type Sample, sampling } from './sample.ts';
import { someOf, studyOf } from './study.ts';

export interface StudyRequest extends Period {
  type?: string;
  settings: Settings;
}

const NO_FEE_HISTORY =
  'Funds cannot be backtested: their grade rests on fee and size, which have no history here. /backtest etf record=true shows how the A+ calls of this bot did.';
const NO_HISTORY =
  'The built-in table has no history to backtest. Set DISCOVERY_DATA_PROVIDERS to files or to live providers.';

const runnerOf = memoized(({ deps }: Services): Runner => new Runner(deps.closed));

const filesOf = ({ market }: Services): FilesProvider | undefined =>
  market.providers.find((provider): provider is FilesProvider => provider.name === 'files');

export function closedBy({ now }: Services, type: string, { asOf }: ReadOptions): IsoDate {
  const completed = lastCompletedDay(type, now());
  return asOf && asOf < completed ? asOf : completed;
}

export function requireHistory({ market }: Services, type: string | undefined): void {
  if (traitsOf(type).hasFee) throw new UserError(NO_FEE_HISTORY, 'not_graded');
  if (!market.providers.some((provider) => provider.timeline)) throw new UserError(NO_HISTORY, 'not_graded');
}

export function requireFew(amount: number): void {
  if (amount > LIMITS.backtestSymbols)
    throw new UserError(`A backtest takes at most ${LIMITS.backtestSymbols} assets, and this has ${count(amount)}.`);
}

function inFolder(
  services: Services,
  files: FilesProvider,
  plan: Plan,
  options: ReadOptions,
  symbols?: string[],
): Promise<Study> {
  const job = { ...plan, path: files.data.folder.path, symbols };
  return runnerOf(services).run(job, files.data.stamp(typeNamed(plan.type)), options.progress);
}

/** Every asset of one type in the `files` folder. */
export function studyUniverse(services: Services, request: StudyRequest, options: ReadOptions): Promise<Study> {
  const files = filesOf(services);
  if (!files) {
    throw new UserError(
      'Live providers have no history of a whole market. Name the assets, as in /backtest symbols=AAPL,MSFT,NVDA, or use watchlist=true or the files provider.',
      'not_graded',
    );
  }
  const has = (name: string): boolean => files.data.folder.has(`${name}/prices`);
  const type = request.type ?? TYPE_NAMES.find((name) => !traitsOf(name).hasFee && has(name)) ?? 'stock';
  if (!has(type)) throw new UserError(`The files hold no price history of ${typeNamed(type).labels[1]}.`, 'not_found');
  return inFolder(services, files, { ...request, type, closedBy: closedBy(services, type, options) }, options);
}

/** Runs on the main thread, where the providers are, and yields to other work after each asset. */
async function onProviders(
  services: Services,
  assets: readonly Asset[],
  plan: Plan,
  options: ReadOptions,
): Promise<Study> {
  const members: Member[] = [];
  const missing: string[] = [];
  const outages = new Set<string>();
  for (const [i, asset] of assets.entries()) {
    if (services.deps.closed.aborted) throw stopped();
    options.progress?.(`Fetching ${asset.symbol}, ${i + 1} of ${assets.length}`);
    const timeline = await services.market.timeline(asset, {}).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      outages.add(error.message);
    });
    if (timeline) members.push({ ...timeline, asset });
    else missing.push(asset.symbol);
    await nextSlice();
  }
  if (members.length < 2 && outages.size > 0) throw new UserError([...outages].join(' '), 'unavailable');
  const end = lastClose(members, plan.closedBy);
  const samples: Sample[] = [];
  for (const member of members) samples.push(await runWithPauses(sampling(member, plan, end)));
  const study = await studyOf(samples, plan, end);
  if (missing.length > 0) study.warnings.push(`Left out, with no price history: ${someOf(missing)}.`, ...outages);
  return study;
}

/** These assets as a universe of their own. Types do not compare, so it takes the one asked for, or the commonest. */
export async function studyAssets(
  services: Services,
  given: readonly Asset[],
  request: StudyRequest,
  options: ReadOptions,
): Promise<Study> {
  const distinct = [...new Map(given.map((asset) => [asset.id, asset])).values()];
  const byType = groupBy(
    distinct.filter((asset) => !traitsOf(asset.type).hasFee),
    (asset) => asset.type,
  );
  const type = request.type ?? [...byType].sort((a, b) => b[1].length - a[1].length)[0]?.[0];
  if (!type) throw new UserError(NO_FEE_HISTORY, 'not_graded');
  const assets = (byType.get(type) ?? []).sort((a, b) => (a.id < b.id ? -1 : 1));
  const many = typeNamed(type).labels[1];
  requireFew(assets.length);
  if (assets.length < 2) {
    throw new UserError(
      `A backtest compares ${many} with each other, so it needs at least two. For one asset, use /history.`,
    );
  }
  const plan = { ...request, type, closedBy: closedBy(services, type, options) };
  const files = filesOf(services);
  const symbols = assets.map(({ symbol }) => symbol);
  const study = await (files && services.market.providers.every((each) => each === files || !each.timeline)
    ? inFolder(services, files, plan, options, symbols)
    : onProviders(services, assets, plan, options));
  const others = distinct.filter((asset) => asset.type !== type).map(({ symbol }) => symbol);
  if (others.length === 0) return study;
  return { ...study, warnings: [`Left out, as not ${many}: ${someOf(others)}.`, ...study.warnings] };
}
