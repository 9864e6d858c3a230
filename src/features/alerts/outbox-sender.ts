import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from '../../core/services.ts';
import type { Queued } from '../../store/outbox.ts';
import type { Notice } from './alert.ts';

export type Delivery =
  | { kind: 'sent' }
  /** It may work later. `afterMs` is the wait that the platform asked for. */
  | { kind: 'retry'; reason: string; afterMs?: number }
  /** The channel is gone or forbidden, and trying again would not help. */
  | { kind: 'closed'; reason: string };

export interface Message {
  /** An idempotency key, which is the same for every attempt to send this message. */
  id: string;
  channel: string;
  notice: Notice;
  mention?: string;
}

/** For each platform that this process can reach, a function that makes one attempt to send. */
export type Senders = Readonly<Record<string, (message: Message) => Promise<Delivery>>>;

/** A channel whose messages this process has claimed to send. */
export interface ChannelClaim {
  channel: string;
  done?(): Promise<unknown>;
}

/** Claims some of the channels that have a message due. `room` is how many more this process can take on. */
export type ClaimChannels = (due: readonly string[], room: number) => Promise<ChannelClaim[]>;

const claimAll: ClaimChannels = async (due) => due.map((channel) => ({ channel }));

export const platformOf = (channel: string): string => channel.split(':')[0] ?? '';

/** This is longer than any attempt to send, and well inside the minutes for which Discord remembers a nonce. */
const ATTEMPT_MS = 30_000;
const FIRST_BACK_OFF_MS = 2000;
const LONGEST_BACK_OFF_MS = 900_000;
const CHANNELS_AT_ONCE = 32;
/** After an outage of the database, another replica gets this long to remove what it sent just before. */
const SETTLE_MS = 5000;
/** How long a process that is about to end waits for the database, to remove what it has sent. */
const LAST_REMOVAL_MS = 15_000;
const REMOVE_AGAIN_MS = 500;

/** Empties the outbox. Each channel gets its messages in order, and none waits for another. */
export class OutboxSender {
  readonly #services: Services;
  readonly #senders: Senders;
  readonly #claimChannels: ClaimChannels;
  readonly #busy: Map<string, Promise<void>> = new Map();
  /** Messages that their platform has accepted, and that the database then failed to remove. */
  readonly #unremoved: Set<string> = new Set();
  /** Until then, by `performance.now()`, a message that has been tried before is left alone. */
  #settledAt: number = 0;
  #stopped: boolean = false;

  constructor(services: Services, senders: Senders, claimChannels: ClaimChannels = claimAll) {
    this.#claimChannels = claimChannels;
    this.#services = services;
    this.#senders = senders;
  }

  #mayHaveBeenSent({ id, attempts }: Queued): boolean {
    return this.#unremoved.has(id) || (attempts > 0 && performance.now() < this.#settledAt);
  }

  async #attempt(queued: Queued): Promise<boolean> {
    const { store, now, log } = this.#services;
    const { id, channel, attempts } = queued;
    const send = this.#senders[platformOf(channel)];
    if (!send || this.#mayHaveBeenSent(queued) || !(await store.outbox.begin(queued, now() + ATTEMPT_MS))) return false;
    const outcome = await send({
      id,
      channel,
      notice: JSON.parse(queued.notice) as Notice,
      mention: queued.mention ?? undefined,
    }).catch((err: unknown): Delivery => {
      log.error({ err, channel }, 'a sender failed');
      return { kind: 'retry', reason: 'an error in Aplus' };
    });
    if (outcome.kind === 'sent') {
      await store.outbox.remove(id).catch((error: unknown) => {
        this.#unremoved.add(id);
        throw error;
      });
      return true;
    }
    log.warn(
      { channel, attempts: attempts + 1, reason: outcome.reason },
      outcome.kind === 'closed' ? 'a channel was paused' : 'a delivery failed',
    );
    if (outcome.kind === 'closed') await store.channels.close(channel, outcome.reason);
    const backOff = Math.min(LONGEST_BACK_OFF_MS, FIRST_BACK_OFF_MS * 2 ** Math.min(attempts, 20));
    await store.outbox.postpone(id, now() + (outcome.kind === 'closed' ? 0 : (outcome.afterMs ?? backOff)));
    return false;
  }

  async #removeSent(): Promise<void> {
    for (const id of this.#unremoved) {
      await this.#services.store.outbox.remove(id);
      this.#unremoved.delete(id);
    }
  }

  /** Only this process knows that these were sent, so it does not end at the first failure to remove them. */
  async #removeSentPatiently(): Promise<void> {
    const giveUp = performance.now() + LAST_REMOVAL_MS;
    while (this.#unremoved.size > 0 && performance.now() < giveUp)
      await this.#removeSent().catch(() => sleep(REMOVE_AGAIN_MS));
  }

  /** Sends a channel's messages until none is due, or one fails. */
  async #serve(channel: string): Promise<void> {
    const { store, now } = this.#services;
    while (!this.#stopped) {
      const [head] = await store.outbox.heads([], 1, channel);
      if (!head || head.due_at > now() || !(await this.#attempt(head))) return;
    }
  }

  /** The oldest message of each channel that this process can reach, soonest due first. */
  waiting(limit: number): Promise<Queued[]> {
    return this.#services.store.outbox.heads(Object.keys(this.#senders), limit);
  }

  /** Starts on every channel that has a message due, and returns without waiting for them. */
  async pump(): Promise<void> {
    const { now, log } = this.#services;
    if (this.#stopped || this.#busy.size >= CHANNELS_AT_ONCE) return;
    await this.#removeSent();
    const heads = await this.waiting(2 * CHANNELS_AT_ONCE).catch((error: unknown) => {
      this.#settledAt = performance.now() + SETTLE_MS;
      throw error;
    });
    const due = heads
      .filter((head) => head.due_at <= now() && !this.#busy.has(head.channel) && !this.#mayHaveBeenSent(head))
      .map(({ channel }) => channel);
    if (due.length === 0) return;
    for (const { channel, done } of await this.#claimChannels(due, Math.max(1, CHANNELS_AT_ONCE - this.#busy.size))) {
      // A claim that goes unused loses nothing: its channel stays due, and is claimed again later.
      if (this.#stopped || this.#busy.size >= CHANNELS_AT_ONCE || this.#busy.has(channel)) continue;
      const work = this.#serve(channel)
        .then(done)
        .finally(() => this.#busy.delete(channel))
        // Reading the outbox after every single channel would slow a large fan-out.
        .then(() => (this.#busy.size <= CHANNELS_AT_ONCE / 2 ? this.pump() : undefined))
        .catch((err: unknown) => log.error({ err, channel }, 'a delivery could not be recorded'));
      this.#busy.set(channel, work);
    }
  }

  async #idle(): Promise<void> {
    while (this.#busy.size > 0) await Promise.all(this.#busy.values());
    await this.#removeSentPatiently();
  }

  /** Sends what is due, and waits for the retries that fall due within `patienceMs`. Returns whether all went out. */
  async flush(patienceMs: number = 0): Promise<boolean> {
    const { now } = this.#services;
    const deadline = now() + patienceMs;
    for (;;) {
      await this.pump();
      await this.#idle();
      const [next] = await this.waiting(1);
      if (!next || next.due_at > deadline || now() >= deadline) return !next;
      await sleep(Math.max(50, next.due_at - now()));
    }
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#idle();
  }
}
