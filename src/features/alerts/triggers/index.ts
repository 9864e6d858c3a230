import type { Trigger } from '../subscription.ts';
import { figureTrigger } from './figure.ts';
import { priceTrigger } from './price.ts';
import { searchTrigger } from './search.ts';

/** Every kind of subscription. Those of one job are checked in this order. */
export const TRIGGERS: readonly Trigger[] = [priceTrigger, figureTrigger, searchTrigger];
