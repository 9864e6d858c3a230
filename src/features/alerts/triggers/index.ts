import type { SubscriptionRow } from '../../../store/subscriptions.ts';
import { driftTrigger } from '../../portfolio/triggers/drift.ts';
import { holdingsTrigger } from '../../portfolio/triggers/holdings.ts';
import { parseSubscription, type Trigger } from '../subscription.ts';
import { digest } from './digest.ts';
import { eventsTrigger } from './events.ts';
import { discoveries, regimes } from './feeds.ts';
import { figureTrigger } from './figure.ts';
import { grades } from './grades.ts';
import { movesTrigger } from './moves.ts';
import { priceTrigger } from './price.ts';
import { schedule } from './schedule.ts';
import { searchTrigger } from './search.ts';

/** Every kind of subscription. Those of one job are checked in this order. */
export const TRIGGERS: readonly Trigger[] = [
  priceTrigger,
  figureTrigger,
  searchTrigger,
  movesTrigger,
  eventsTrigger,
  holdingsTrigger,
  driftTrigger,
  regimes,
  discoveries,
  digest,
  schedule,
];

export function describeRow(row: SubscriptionRow): string {
  const known = [grades, ...TRIGGERS].find(({ kind }) => kind === row.kind);
  return known?.describe(parseSubscription(row)) ?? row.kind;
}
