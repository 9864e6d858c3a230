import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { settingsFor } from '../../core/services.ts';
import { memoized } from '../../lib/collections.ts';
import { dateOf, type IsoDate } from '../../lib/dates.ts';
import { ignoreUserError, UserError } from '../../lib/errors.ts';
import { count, listed, quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { plainName } from '../../market/directory.ts';
import { notGraded } from '../../market/market.ts';
import type { Asset, Reading, ReadOptions } from '../../market/provider.ts';
import { parseSymbol } from '../../market/symbols.ts';
import { mapSideBySide, pause } from '../../runtime/event-loop.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { applyProfile } from '../../store/criteria.ts';
import type { Store } from '../../store/store.ts';
import { criteriaKey, methodOf } from './basis.ts';
import { updated } from './identity.ts';
import { observer, readCompleted } from './observe.ts';
import { type AlertState, advance } from './rule.ts';
import { subscribe } from './subscription.ts';
import { followGrades } from './triggers/grades.ts';

/** What a chat channel gets with its first watch. Any other is offered them. */
export const DEFAULT_KINDS = ['moves', 'events'] as const;

export interface Entry {
  asset: Asset;
  state: AlertState;
  addedBy: string;
  addedOn: IsoDate;
  addedScore?: number;
}

interface Refusal {
  input: string;
  message: string;
}

export interface Edit {
  done: Entry[];
  /** Already watched. */
  unchanged: Asset[];
  refused: Refusal[];
  /** This was the channel's first watch, which has turned on big moves and events. */
  gotDefaults?: boolean;
}

/** Best first. */
export async function entriesOf(store: Store, channel: string, assetId?: string): Promise<Entry[]> {
  return (await store.watches.list(channel, assetId))
    .map((row) => ({
      asset: JSON.parse(row.asset) as Asset,
      state: JSON.parse(row.state) as AlertState,
      addedBy: row.added_by,
      addedOn: row.added_on,
      addedScore: row.added_score ?? undefined,
    }))
    .sort(
      (a, b) => (b.state.latest?.score ?? -1) - (a.state.latest?.score ?? -1) || (a.asset.id < b.asset.id ? -1 : 1),
    );
}

/** How far the score has moved since the asset was added, or since the method last changed if that was later. */
export function changeOf({ addedOn, addedScore, state }: Entry): { points: number; since: IsoDate } | undefined {
  const { latest, basis, trouble, firstUnderMethod } = state;
  const start = firstUnderMethod ?? { date: addedOn, score: addedScore };
  // After an upgrade, a grade that is not firm comes from the new method while the start is still from the old one.
  const mixed = trouble !== undefined && basis !== undefined && methodOf(basis) !== METHOD_VERSION;
  return latest && start.score !== undefined && !mixed
    ? { points: latest.score - start.score, since: start.date }
    : undefined;
}

export function requireFew(inputs: readonly string[]): void {
  if (inputs.length === 0) throw new UserError('Name at least one asset.');
  if (inputs.length > LIMITS.watchesPerChannel)
    throw new UserError(`A channel can watch at most ${count(LIMITS.watchesPerChannel)} assets.`);
}

function refusalOf(input: string, error: unknown): Refusal {
  if (!(error instanceof UserError)) throw error;
  return { input, message: error.message };
}

/** Adds the good ones and names the bad ones. The grade at this moment, if firm, is the baseline for alerts. */
export async function addWatches(
  services: Services,
  scope: Scope,
  inputs: readonly string[],
  options: ReadOptions,
): Promise<Edit> {
  requireFew(inputs);
  const { country } = await settingsFor(services, scope);
  const { store, market, config } = services;
  const today = options.asOf ?? dateOf(services.now());
  let read = 0;
  let unknown = 0;
  const suggest = (): boolean => ++unknown <= LIMITS.suggestedPerList;

  const prepare = async (input: string): Promise<{ asset: Asset; reading: Reading | string }> => {
    const { asset } = await market.resolve(input, undefined, { suggest, country });
    const reading = await readCompleted(services, asset, options);
    const refusal = typeof reading === 'string' ? undefined : typeNamed(asset.type).refusal?.(reading.snapshot.figures);
    if (refusal) throw notGraded(asset.symbol, refusal);
    options.progress?.(`Read ${++read} of ${inputs.length}`);
    return { asset: typeof reading === 'string' ? asset : updated(asset, reading.snapshot.asset), reading };
  };
  const prepared = await mapSideBySide(inputs, (input) =>
    prepare(input).catch((error: unknown) => refusalOf(input, error)),
  );

  return store.transaction(async (inside) => {
    const { channels, criteria, watches, history } = inside;
    // The reads can take minutes, so the criteria are those in force now, and not those from when the command began.
    const profile = await criteria.profileOf(scope.space);
    const settings = applyProfile(config.settings, profile);
    const observe = observer(settings, config.providers);
    const entryOf = (asset: Asset, reading: Reading | string): Entry => {
      const { state } = advance({ firmOn: today }, observe(reading), today);
      return {
        asset,
        state,
        addedBy: scope.user,
        addedOn: state.latest?.date ?? today,
        addedScore: state.status?.held.score,
      };
    };
    const edit: Edit = { done: [], unchanged: [], refused: [] };
    await channels.update(scope, {});
    const assets = (await watches.list(scope.channel)).map((row) => JSON.parse(row.asset) as Asset);
    const watched = new Set(assets.map(({ id }) => id));
    // A watch that followed its asset to a new symbol keeps its old id.
    const renamed = new Set(assets.map(({ type, symbol, ref }) => [type, symbol, ref].join()));
    for (const each of prepared) {
      await pause();
      const entry = 'message' in each ? each : entryOf(each.asset, each.reading);
      if ('message' in entry) edit.refused.push(entry);
      else if (
        watched.has(entry.asset.id) ||
        renamed.has([entry.asset.type, entry.asset.symbol, entry.asset.ref].join())
      )
        edit.unchanged.push(entry.asset);
      else if (watched.size >= LIMITS.watchesPerChannel) {
        const { symbol } = entry.asset;
        edit.refused.push({
          input: symbol,
          message: `No room for ${symbol}: a channel can watch at most ${count(LIMITS.watchesPerChannel)} assets.`,
        });
      } else {
        const { asset, state, addedOn, addedScore = null } = entry;
        await watches.add(
          {
            channel: scope.channel,
            asset_id: asset.id,
            added_by: scope.user,
            added_on: addedOn,
            added_score: addedScore,
          },
          { asset_id: asset.id, asset: JSON.stringify(asset), profile, state: JSON.stringify(state) },
        );
        watched.add(asset.id);
        edit.done.push(entry);
      }
    }

    const isFirst = edit.done.length > 0 && (await followGrades(inside, scope, { settle: true }));
    edit.gotDefaults = isFirst && (scope.platform === 'discord' || scope.platform === 'slack');
    if (edit.gotDefaults) for (const kind of DEFAULT_KINDS) await subscribe(inside, scope, { kind }, { spec: {} });
    await history.addGrades(
      edit.done.flatMap(({ asset, state }) =>
        state.status && state.latest
          ? [
              {
                asset_id: asset.id,
                criteria: criteriaKey(settings, asset.type),
                method: METHOD_VERSION,
                ...state.latest,
              },
            ]
          : [],
      ),
    );
    return edit;
  });
}

const plainNameOf = memoized((asset: Asset): string => plainName(asset.name));

/** Looks in the list first, so that an asset that no provider knows any more can still be named. */
export async function findEntry(
  services: Services,
  entries: readonly Entry[],
  input: string,
  type?: string,
): Promise<Entry | undefined> {
  const query = parseSymbol(input, type);
  const name = plainName(query.text);
  const matches = entries.filter(
    ({ asset }) =>
      (!query.type || asset.type === query.type) &&
      (!query.ref || asset.ref === query.ref) &&
      (asset.symbol === query.symbol || plainNameOf(asset) === name),
  );
  if (matches.length > 1)
    throw new UserError(
      `${quoted(input)} could be ${listed(
        matches.map(({ asset }) => asset.id),
        'or',
      )}. Name one of those.`,
    );
  if (matches[0]) return matches[0];
  const resolved = await services.market.resolve(input, type, { suggest: false }).catch(ignoreUserError);
  // Where a ticker meant a local listing when it was added, it does so here too.
  const local = entries.filter(
    ({ asset }) => asset.symbol.replace(/\.[A-Z]{2}$|\.[LT]$/, '') === query.text.toUpperCase(),
  );
  return (
    entries.find(({ asset }) => asset.id === resolved?.asset.id) ??
    (local.length === 1 && !input.includes(':') ? local[0] : undefined)
  );
}

export async function requireEntry(services: Services, entries: readonly Entry[], input: string): Promise<Entry> {
  const entry = await findEntry(services, entries, input);
  if (!entry) throw new UserError(`${quoted(input)} is not on this channel's list. /watch list shows it.`);
  return entry;
}

export async function removeWatches(services: Services, scope: Scope, inputs: readonly string[]): Promise<Edit> {
  requireFew(inputs);
  const entries = await entriesOf(services.store, scope.channel);
  const edit: Edit = { done: [], unchanged: [], refused: [] };
  let manager: boolean | undefined;
  for (const input of inputs) {
    await pause();
    try {
      const entry = await requireEntry(services, entries, input);
      if (entry.addedBy !== scope.user) manager ??= await scope.isManager();
      if (entry.addedBy !== scope.user && !manager)
        throw new UserError(`Only whoever added ${entry.asset.symbol}, or a manager, can remove it.`);
      await services.store.watches.remove(scope.channel, entry.asset.id);
      if (!edit.done.includes(entry)) edit.done.push(entry);
    } catch (error) {
      edit.refused.push(refusalOf(input, error));
    }
  }
  return edit;
}
