import { hashOf } from '../lib/hash.ts';
import { LIMITS } from '../lib/limits.ts';
import type { ToolContext } from '../tools/tool.ts';

export interface Turn {
  at: number;
  question: string;
  /** Empty where only cards were shown. */
  answer: string;
  /** The turn's tool results. They are kept for the check on figures, and not sent again. */
  results: string[];
}

const LIFETIME_MS: number = LIMITS.rememberedMinutes * 60_000;

function keyOf({ scope }: ToolContext): string {
  return `turns:${hashOf([scope.space, scope.channel, scope.thread, scope.private ? scope.user : null])}`;
}

/** The conversation so far, oldest first. */
export async function recall(context: ToolContext): Promise<Turn[]> {
  const { store, now } = context.services;
  const turns = (await store.cache.get<Turn[]>(keyOf(context)))?.value ?? [];
  return turns.filter(({ at }) => now() - at < LIFETIME_MS);
}

export async function remember(context: ToolContext, answer: string, results: string[]): Promise<void> {
  const { store, now } = context.services;
  // Read afresh, since another question in the channel may have been answered meanwhile.
  const turns = [...(await recall(context)), { at: now(), question: context.said, answer, results }];
  await store.cache.set(keyOf(context), turns.slice(-LIMITS.rememberedTurns), LIFETIME_MS);
}
