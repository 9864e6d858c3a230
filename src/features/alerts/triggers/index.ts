import type { Trigger } from '../subscription.ts';
import { eventsTrigger } from './events.ts';
import { figureTrigger } from './figure.ts';
import { movesTrigger } from './moves.ts';
import { priceTrigger } from './price.ts';
import { searchTrigger } from './search.ts';

/** Every kind of subscription. Those of one job are checked in this order. */
export const TRIGGERS: readonly Trigger[] = [priceTrigger, figureTrigger, searchTrigger, movesTrigger, eventsTrigger];
