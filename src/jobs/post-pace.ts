import { setTimeout as sleep } from 'node:timers/promises';
import type { Senders } from '../features/alerts/outbox-sender.ts';
import { MINUTE_MS } from '../lib/dates.ts';
import type { Counters } from '../store/counters.ts';

/** Slots are short, since two full ones side by side would otherwise make a burst of twice the rate. */
const SLOT_MS = 200;
/** Discord allows a bot 50 requests a second, however many processes it runs in. Alerts take 30 of them. */
const POSTS_PER_SLOT = 6;

/**
 * Makes each post to Discord book a slot in the database and wait for it, so that all replicas together keep one pace.
 * Slack limits each channel by itself, and the wait that it asks for is stored with the message.
 */
export function withSharedPace(senders: Senders, counters: Counters): Senders {
  const { discord } = senders;
  if (!discord) return senders;
  let fullUntil = 0;

  async function bookSlot(): Promise<number> {
    for (;;) {
      const current = Math.floor(Date.now() / SLOT_MS);
      // A slot that lies far ahead means that the clock was set back.
      const slot = (fullUntil - current) * SLOT_MS > MINUTE_MS ? current : Math.max(current, fullUntil);
      if (await counters.take(`posts:discord:${slot}`, POSTS_PER_SLOT, MINUTE_MS)) return slot;
      fullUntil = slot + 1;
    }
  }

  return {
    ...senders,
    async discord(message) {
      await sleep(Math.max(0, (await bookSlot()) * SLOT_MS - Date.now()));
      return discord(message);
    },
  };
}
