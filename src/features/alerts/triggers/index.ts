import type { Trigger } from '../subscription.ts';

/** Every kind of subscription. Those of one job are checked in this order. */
export const TRIGGERS: readonly Trigger[] = [];
