import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../runtime/log.ts';
import type { Page, Picture } from '../chat/pages.ts';
import { type Client, codeOf } from './api.ts';
import { upload } from './files.ts';
import type { Extras } from './render.ts';
import { withTable } from './tables.ts';

/** Slack refuses an image block until it has processed the file, which is reported to take up to 3 s. */
const PROCESSING_WAITS_MS: readonly number[] = [400, 800, 1600, 2400];

/** The pictures of one reply. Each is uploaded once, and a page goes out whether or not its picture can. */
export class Pictures {
  readonly #client: Client;
  readonly #log: Log;
  readonly #files: Map<Picture, string | undefined> = new Map();

  constructor(client: Client, log: Log) {
    this.#client = client;
    this.#log = log;
  }

  /** It names no channel, so the file shows only inside the message that holds it. */
  async #upload({ name, png }: Picture): Promise<string | undefined> {
    try {
      return await upload(this.#client, { name, data: png });
    } catch (err) {
      this.#log.warn({ err }, 'a chart could not be uploaded to Slack');
      return undefined;
    }
  }

  async send(page: Page, deliver: (extras: Extras) => Promise<unknown>): Promise<void> {
    const { picture } = page;
    if (picture && !this.#files.has(picture)) this.#files.set(picture, await this.#upload(picture));
    const file = picture && this.#files.get(picture);
    if (file) {
      for (const wait of [0, ...PROCESSING_WAITS_MS]) {
        if (wait > 0) await sleep(wait);
        try {
          await deliver({ file });
          return;
        } catch (error) {
          if (!codeOf(error)?.startsWith('invalid_blocks')) throw error;
        }
      }
      this.#log.warn({ file }, 'Slack refused a chart');
      this.#files.set(picture, undefined);
    }
    await withTable(page, (plainTable) => deliver({ plainTable }));
  }
}
