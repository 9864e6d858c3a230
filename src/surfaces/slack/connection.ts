import { SocketModeReceiver } from '@slack/bolt';
import type { Services } from '../../core/services.ts';
import { clientOptions, isBadToken, reasonOf, retryAfterMs, sdkLogger, TIMEOUT_MS } from './api.ts';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 60_000;
/** After a connection has lasted this long, the delay before reconnecting starts again from the shortest. */
const STEADY_MS = 10_000;

/** The websocket. The SDK's own reconnection rejects unhandled when the network is down, which ends the process. */
export class Connection {
  readonly receiver: SocketModeReceiver;
  readonly #services: Services;
  #since: number | undefined;
  #closed = false;
  #failures = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(services: Services) {
    this.#services = services;
    this.receiver = new SocketModeReceiver({
      appToken: services.config.SLACK_APP_TOKEN ?? '',
      logger: sdkLogger(services.log),
      autoReconnectEnabled: false,
      installerOptions: { clientOptions: clientOptions(services) },
    });
    this.receiver.client.on('connected', () => {
      this.#since = Date.now();
    });
    this.receiver.client.on('disconnected', () => this.#lost());
  }

  get up(): boolean {
    return this.#since !== undefined;
  }

  async open(): Promise<void> {
    const { client } = this.receiver;
    // The SDK would wait for Slack's greeting for ever.
    const timer = setTimeout(() => void client.disconnect(), 2 * TIMEOUT_MS);
    try {
      await client.start();
    } catch (error) {
      throw error ?? new Error('Slack closed the connection before its greeting');
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.receiver.client.disconnect();
  }

  #lost(): void {
    if (this.#since === undefined) return;
    if (Date.now() - this.#since > STEADY_MS) this.#failures = 0;
    this.#since = undefined;
    if (this.#closed) return;
    this.#services.log.info({}, 'the connection to Slack ended; reconnecting');
    this.#reopen();
  }

  #reopen(askedMs = 0): void {
    const { log } = this.#services;
    const failed = (error: unknown): void => {
      if (this.#closed) return;
      const reason = reasonOf(error);
      if (isBadToken(error)) log.error({ reason }, 'Slack refused SLACK_APP_TOKEN; replace it and restart');
      else {
        log.warn({ reason }, 'Slack could not be reached; trying again');
        this.#reopen(retryAfterMs(error));
      }
    };
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** this.#failures++, LONGEST_PAUSE_MS);
    this.#timer = setTimeout(() => this.open().catch(failed), Math.max(pause, askedMs));
  }
}
