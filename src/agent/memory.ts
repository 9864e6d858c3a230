import type { Context } from '../core/operation.ts';
import type { Performed } from '../core/perform.ts';
import { hashOf } from '../lib/hash.ts';
import { LIMITS } from '../lib/limits.ts';
import { ignoreDiskFull } from '../runtime/database-failure.ts';
import type { Asking } from './analyst.ts';

export interface Turn {
  at: number;
  question: string;
  /** As the model wrote it, with its citations. It is empty where only cards were shown. */
  answer: string;
}

/** What a card was about, so that "why?" can follow it. It holds no figure, and nothing of a portfolio. */
export interface LastCard {
  operation: string;
  assets: { id: string; symbol: string; type: string }[];
}

type Place = Pick<Context, 'services' | 'scope'>;

const LIFETIME_MS: number = LIMITS.rememberedMinutes * 60_000;
const ASSETS_KEPT = 5;

const placeOf = ({ scope }: Place): string =>
  hashOf([scope.space, scope.channel, scope.thread, scope.private ? scope.user : null]);

/** The conversation so far, oldest first. */
export async function recall(context: Place): Promise<Turn[]> {
  const { store, now } = context.services;
  const turns = (await store.cache.get<Turn[]>(`turns:2:${placeOf(context)}`))?.value ?? [];
  return turns.filter(({ at }) => now() - at < LIFETIME_MS);
}

export async function remember(context: Asking, answer: string): Promise<void> {
  const { store, now } = context.services;
  // Read afresh, since another question in the channel may have been answered meanwhile.
  const turns = [...(await recall(context)), { at: now(), question: context.said, answer }];
  await store.cache.set(`turns:2:${placeOf(context)}`, turns.slice(-LIMITS.rememberedTurns), LIFETIME_MS);
}

export async function rememberCard(context: Place, { operation, result }: Performed): Promise<void> {
  const assets = operation
    .assets?.(result)
    ?.slice(0, ASSETS_KEPT)
    .map(({ id, symbol, type }) => ({ id, symbol, type }));
  if (!assets) return;
  const card: LastCard = { operation: operation.name, assets };
  await context.services.store.cache.set(`last-card:2:${placeOf(context)}`, card, LIFETIME_MS).catch(ignoreDiskFull);
}

/** The newest card that the caller can see here: a public one, or in private also one of their own. */
export async function recallCard({ services, scope }: Place): Promise<LastCard | undefined> {
  const scopes = scope.private ? [scope, { ...scope, private: false }] : [scope];
  const cards = await Promise.all(
    scopes.map((each) => services.store.cache.get<LastCard>(`last-card:2:${placeOf({ services, scope: each })}`)),
  );
  return cards.filter((card) => card !== undefined).sort((a, b) => b.storedAt - a.storedAt)[0]?.value;
}
