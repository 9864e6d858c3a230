import type { Log } from '../../runtime/log.ts';
import type { ReplyTarget } from '../chat/adapter.ts';
import type { Page } from '../chat/pages.ts';
import { type Client, codeOf, isClosed, NO_UNFURLS, RETRY, reasonOf, respond, retrying } from './api.ts';
import { sendToUser } from './files.ts';
import { Pictures } from './pictures.ts';
import { altText, type Extras, type Message, renderPage, renderProgress, tagged } from './render.ts';
import { withTable } from './tables.ts';

/** Where an event came from, in Slack's own ids. */
export interface Origin {
  event: string;
  team: string;
  channel: string;
  user: string;
  /** The thread that it happened in. */
  thread?: string;
  /** For a mention outside a thread: the message that the answer starts one on. */
  parent?: string;
  responseUrl?: string;
}

export const isDirect = ({ channel }: Origin): boolean => channel.startsWith('D');

/** Slack allows five uses of a `response_url`. Three are kept for the first card, the final page and an error. */
const LASTING_PROGRESS_LINES = 2;
const LASTING_PROGRESS_EVERY_MS = 20_000;
/** How long a card that cannot be edited waits for its analysis. */
const HOLD_MS = 1500;

/** The part of `page` that is not in `sent`, which cannot be edited. Returns nothing if no part is new. */
function additions(page: Page, sent: Page): Page | undefined {
  if (page.title !== sent.title) return page;
  const known = new Set(sent.sections.map((section) => JSON.stringify(section)));
  const sections = page.sections.filter((section) => !known.has(JSON.stringify(section)));
  const buttons = page.buttons.filter(({ label }) => !sent.buttons.some((button) => button.label === label));
  const adds = sections.length > 0 || page.footer.some((line) => !sent.footer.includes(line));
  return adds ? { ...page, sections, buttons, subtitle: undefined, table: undefined, menu: undefined } : undefined;
}

/**
 * One reply. Only a message from `chat.postMessage` can be edited: not an ephemeral one, nor one sent to a command's
 * `response_url`, where `replace_original` does nothing. Those are sent sparingly, and followed by what is new.
 */
export class SlackReplyTarget implements ReplyTarget {
  readonly #client: Client;
  readonly #log: Log;
  readonly #origin: Origin;
  readonly #private: boolean;
  readonly #pictures: Pictures;
  /** True once Slack has said that the bot may not post here. */
  #outside = false;
  /** The message that is being edited. */
  #ts: string | undefined;
  /** The picture that it was posted with. */
  #file: string | undefined;
  #sent: Page | undefined;
  #held: { page: Page; timer: NodeJS.Timeout } | undefined;
  #releasing: Promise<void> = Promise.resolve();
  #progressTimes: number[] = [];

  constructor(client: Client, log: Log, origin: Origin, isPrivate: boolean) {
    this.#client = client;
    this.#log = log;
    this.#origin = origin;
    this.#private = isPrivate;
    this.#pictures = new Pictures(client, log);
  }

  get #editable(): boolean {
    return !this.#outside && (!this.#private || isDirect(this.#origin));
  }

  async progress(text: string): Promise<void> {
    const message = renderProgress(text);
    if (this.#editable && (await this.#inside(() => this.#write(message)))) return;
    const times = this.#progressTimes;
    if (times.length >= LASTING_PROGRESS_LINES || Date.now() - (times.at(-1) ?? 0) < LASTING_PROGRESS_EVERY_MS) return;
    times.push(Date.now());
    await this.#tell(message);
  }

  async show(given: Page, final: boolean): Promise<void> {
    const page = final ? await this.#handOver(given) : given;
    try {
      const write = (extras: Extras): Promise<void> => this.#write(renderPage(page, extras), extras.file);
      if (this.#editable && (await this.#inside(() => this.#pictures.send(page, write)))) this.#sent = page;
      else if (final) {
        await this.#stopHolding();
        await this.#append(page);
      } else this.#hold(page);
    } catch (err) {
      if (final) throw err;
      this.#log.warn({ err }, 'an early card could not be sent to Slack');
    }
  }

  async fail(page: Page): Promise<void> {
    await this.#stopHolding();
    if (this.#ts && !this.#sent) await this.#remove(this.#ts);
    await withTable(page, (plainTable) => this.#tell(renderPage(page, { plainTable })));
  }

  async #remove(ts: string): Promise<void> {
    await retrying(RETRY.anyFault, () => this.#client.chat.delete({ channel: this.#origin.channel, ts })).catch(
      (err: unknown) => this.#log.warn({ err }, 'an early message could not be removed from Slack'),
    );
  }

  /** Sends the page's document, and has the page say where it went. */
  async #handOver(page: Page): Promise<Page> {
    const { document } = page;
    if (!document) return page;
    const noted = (note: string): Page => ({ ...page, footer: [...page.footer, `${document.name} ${note}`] });
    try {
      await sendToUser(this.#client, this.#origin.user, document);
      return noted('is in your direct messages with me.');
    } catch (error) {
      this.#log.warn({ reason: reasonOf(error) }, 'a file could not be uploaded to Slack');
      return noted('could not be uploaded, so copy the rows from here.');
    }
  }

  /** False where the bot is no member, and the `response_url` must serve. */
  async #inside(send: () => Promise<unknown>): Promise<boolean> {
    if (this.#outside) return false;
    try {
      await send();
      return true;
    } catch (error) {
      if (!isClosed(error) || !this.#origin.responseUrl) throw error;
      this.#outside = true;
      return false;
    }
  }

  /** A picture that an edit adds is reported to show as broken, so a new message brings it and the old one goes. */
  async #write(message: Message, file?: string): Promise<void> {
    const { chat } = this.#client;
    const { channel, event, thread, parent } = this.#origin;
    const body = { channel, ...tagged(message, event) };
    const ts = this.#ts;
    const addsPicture = file !== undefined && file !== this.#file;
    if (ts && !addsPicture) {
      try {
        await retrying(RETRY.anyFault, () => chat.update({ ...body, ts }));
        return;
      } catch (error) {
        // Someone has deleted the message that was being edited.
        if (codeOf(error) !== 'message_not_found') throw error;
      }
    }
    const post = { ...body, ...NO_UNFURLS, thread_ts: thread ?? parent };
    this.#ts = (await retrying(RETRY.serverError, () => chat.postMessage(post))).ts;
    this.#file = file;
    if (ts && addsPicture) await this.#remove(ts);
  }

  /** Slack hides an ephemeral message in a thread that has no replies yet, so this never starts one. */
  #whisper(message: Message): Promise<unknown> {
    const { channel, user, event, thread } = this.#origin;
    const body = { channel, user, thread_ts: thread, ...tagged(message, event) };
    return retrying(RETRY.serverError, () => this.#client.chat.postEphemeral(body));
  }

  #respond(message: Message, isPrivate: boolean): Promise<void> {
    const { responseUrl = '', thread } = this.#origin;
    const response_type = isPrivate ? 'ephemeral' : 'in_channel';
    return respond(responseUrl, { ...message, response_type, replace_original: false, thread_ts: thread });
  }

  async #tell(message: Message): Promise<void> {
    if (!(await this.#inside(() => this.#whisper(message)))) await this.#respond(message, true);
  }

  /** Sends no chart: an ephemeral message shares no file, so only the bot could open it. */
  async #append(page: Page): Promise<void> {
    const next = this.#sent ? additions(page, this.#sent) : page;
    if (!next) return;
    await withTable(next, async (plainTable) => {
      const message = renderPage(next, { plainTable });
      if (!(await this.#inside(() => this.#whisper(message)))) await this.#respond(message, this.#private);
    });
    this.#sent = page;
  }

  /** One early card goes out, the latest at that moment, unless the final page overtakes it. */
  #hold(page: Page): void {
    if (this.#held) this.#held.page = page;
    else if (!this.#sent) {
      const release = (): void => {
        this.#releasing = this.#append(held.page).catch((err: unknown) =>
          this.#log.warn({ err }, 'an early card could not be sent to Slack'),
        );
      };
      const held = { page, timer: setTimeout(release, HOLD_MS) };
      this.#held = held;
    }
  }

  #stopHolding(): Promise<void> {
    clearTimeout(this.#held?.timer);
    return this.#releasing;
  }
}

/** The image block of a pressed message. */
export interface PostedImage {
  slack_file?: { id?: string };
  alt_text?: string;
}

/**
 * A control's `response_url` can replace the message that it is on, even an ephemeral one. That is an edit, so it
 * cannot add a picture. The one that is there stays through a page turn, and when the new card has the same.
 */
export function inPlaceTarget(url: string, reply: ReplyTarget, turning: boolean, image?: PostedImage): ReplyTarget {
  const alt = image?.alt_text ?? '';
  let early = 0;
  return {
    waitsForChart: true,
    progress: async () => undefined,
    async show(page, final) {
      // The address has five uses, so only one card goes out ahead of the last.
      if (!final && early++ > 0) return;
      const stays = turning || (page.picture && altText(page.picture.alt) === alt);
      const file = stays ? image?.slack_file?.id : undefined;
      await withTable(page, (plainTable) =>
        respond(url, { ...renderPage(page, { file, alt, plainTable }), replace_original: true }),
      );
    },
    fail: (page) => reply.fail(page),
  };
}
