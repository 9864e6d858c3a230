import { assetsInMenu } from '../core/card-parts.ts';
import type { Context } from '../core/operation.ts';
import { type Performed, resultOf } from '../core/perform.ts';
import type { Scope } from '../core/scope.ts';
import { answer } from '../features/ask/answer.ts';
import type { Question } from '../features/ask/question.ts';
import { type DiscoveryResult, screenAssets } from '../features/discover/screen.ts';
import { hashOf } from '../lib/hash.ts';
import { LIMITS } from '../lib/limits.ts';
import { ignoreDiskFull } from '../runtime/database-failure.ts';
import { findType } from '../scoring/registry.ts';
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
  /** What it answered, where that is known. */
  question?: Question;
  thread?: string;
}

type Place = Pick<Context, 'services' | 'scope'>;

const LIFETIME_MS: number = LIMITS.rememberedMinutes * 60_000;

const placeOf = ({ scope }: Place): string =>
  hashOf([scope.space, scope.channel, scope.thread, scope.private ? scope.user : null]);

/** The conversation so far, oldest first. */
export async function recall(context: Place): Promise<Turn[]> {
  const { store, now } = context.services;
  const turns = (await store.cache.get<Turn[]>(`turns:2:${placeOf(context)}`))?.value ?? [];
  return turns.filter(({ at }) => now() - at < LIFETIME_MS);
}

export async function remember(context: Asking, text: string): Promise<void> {
  const { store, now } = context.services;
  // Read afresh, since another question in the channel may have been answered meanwhile.
  const turns = [...(await recall(context)), { at: now(), question: context.said, answer: text }];
  await store.cache.set(`turns:2:${placeOf(context)}`, turns.slice(-LIMITS.rememberedTurns), LIFETIME_MS);
}

/** The search that a list came from, unless it has criteria, which a question cannot hold. */
function searchOf({ asked, request }: DiscoveryResult): Question | undefined {
  const { where, sector, name, regions, sort, order, exclude, criteria, strict } = request;
  if (strict || Object.keys(criteria ?? {}).length > 0) return undefined;
  const options = Object.entries({ sector, name, region: regions?.join(',') }).flatMap(([key, value]) =>
    value ? `${key}="${value}"` : [],
  );
  return {
    kind: 'list',
    type: findType(asked)?.name,
    where: [where, ...options].filter(Boolean).join(' ') || undefined,
    expressions: sort ? [sort] : undefined,
    order,
    exclude: exclude && [...exclude],
  };
}

const ownKey = ({ space, channel, user, private: isPrivate }: Scope): string =>
  `last-card:3:${hashOf([space, channel, user, isPrivate])}`;
const threadKey = (place: Place): string => `last-card:3:${placeOf(place)}`;
const messageKey = ({ space }: Scope, message: string): string => `last-card:3:${hashOf([space, message])}`;

export async function rememberCard({ services, scope }: Place, performed: Performed): Promise<void> {
  const answered = resultOf(answer, performed);
  const shown = answered ? answered.shown : performed;
  const found = shown?.operation.assets?.(shown.result);
  if (!shown || !found) return;
  const list = resultOf(screenAssets, shown);
  // A search finds more than its card has room for, and a follow-up is about the rows that were shown.
  const assets = list ? assetsInMenu(screenAssets.card(list, { scope }).menu) : found;
  const card: LastCard = {
    operation: shown.operation.name,
    assets: assets.map(({ id, symbol, type }) => ({ id, symbol, type })),
    question: answered?.question ?? (list && searchOf(list)),
    thread: scope.thread,
  };
  const keys = [
    ownKey(scope),
    scope.thread && threadKey({ services, scope }),
    scope.message && messageKey(scope, scope.message),
  ];
  for (const key of keys) if (key) await services.store.cache.set(key, card, LIFETIME_MS).catch(ignoreDiskFull);
}

/** The card that a follow-up belongs to: the one replied to, or that of the thread, or else the member's own last one. */
export async function recallCard({ services, scope }: Place): Promise<LastCard | undefined> {
  const { cache } = services.store;
  if (scope.repliesTo) return (await cache.get<LastCard>(messageKey(scope, scope.repliesTo)))?.value;
  const scopes = scope.private ? [scope, { ...scope, private: false }] : [scope];
  const cards = await Promise.all(scopes.map((each) => cache.get<LastCard>(ownKey(each))));
  const own = cards.filter((card) => card !== undefined).sort((a, b) => b.storedAt - a.storedAt)[0]?.value;
  if (!scope.thread || own?.thread === scope.thread) return own;
  return (await cache.get<LastCard>(threadKey({ services, scope })))?.value ?? own;
}
