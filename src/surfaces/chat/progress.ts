import type { Card } from '../../core/card.ts';
import type { Log } from '../../runtime/log.ts';
import type { ReplyTarget } from './adapter.ts';
import type { Page } from './pages.ts';

const TICK_MS = 500;
const TICKS_BETWEEN_LINES = 4;
/** Work that ends sooner than this needs no draft. */
const FIRST_DRAFT_TICK = 10;
/** Slack allows a workspace about 50 edits a minute, which several searches may have to share. */
const TICKS_BETWEEN_DRAFTS = 12;

const GOING_ON = 'Unfinished: the search goes on, and this list will change.';
const STOPPED = 'Unfinished: the search failed, so better assets may be missing here.';

/** A finished card's title and controls would pass for the answer, so a draft has neither. */
const asDraft = (card: Card, ...notes: (string | undefined)[]): Card => ({
  ...card,
  banner: [...notes, card.banner].filter(Boolean).join(' '),
  title: 'The best so far',
  tone: 'neutral',
  buttons: [],
  menu: undefined,
});

/** What a slow command shows until its answer is ready: a line of progress, and then drafts of the answer if it has any. */
export class Progress {
  readonly #target: ReplyTarget;
  readonly #pageOf: (card: Card) => Page;
  readonly #log: Log;
  readonly #ticker: NodeJS.Timeout = setInterval(() => this.#tick(), TICK_MS);
  #status: string = 'Working on it';
  #soFar: (() => Card | undefined) | undefined;
  #ticksToDraft: number = FIRST_DRAFT_TICK;
  #ticksToLine: number = TICKS_BETWEEN_LINES;
  #draft: Card | undefined;
  /** The last line or draft that was sent, so that none is sent twice. */
  #sent: string | undefined;
  #sending: Promise<void> | undefined;

  constructor(target: ReplyTarget, pageOf: (card: Card) => Page, log: Log) {
    this.#target = target;
    this.#pageOf = pageOf;
    this.#log = log;
  }

  report(text: string): void {
    this.#status = text;
  }

  follow(soFar: () => Card | undefined): void {
    this.#soFar = soFar;
  }

  /** Waits for what is still on its way, which must not land on top of the answer. */
  async end(): Promise<void> {
    clearInterval(this.#ticker);
    await this.#sending;
    this.#draft = undefined;
  }

  /** Ends after a failure. A draft stays standing, so it must stop promising more. */
  async abandon(): Promise<void> {
    const draft = this.#draft;
    await this.end();
    if (draft) await this.#show(asDraft(draft, STOPPED)).catch(() => undefined);
  }

  #tick(): void {
    this.#ticksToDraft--;
    this.#ticksToLine--;
    this.#sending ??= this.#update()
      .catch((err: unknown) => this.#log.info({ err }, 'progress could not be shown'))
      .finally(() => {
        this.#sending = undefined;
      });
  }

  async #update(): Promise<void> {
    const card = this.#ticksToDraft <= 0 ? this.#soFar?.() : undefined;
    if (card) {
      this.#draft = card;
      this.#ticksToDraft = TICKS_BETWEEN_DRAFTS;
      const draft = asDraft(card, GOING_ON, `${this.#status}.`);
      if (this.#isNew(JSON.stringify(draft))) await this.#show(draft);
    } else if (!this.#draft && this.#ticksToLine <= 0 && this.#isNew(this.#status)) {
      this.#ticksToLine = TICKS_BETWEEN_LINES;
      await this.#target.progress(this.#status);
    }
  }

  #isNew(content: string): boolean {
    const isNew = content !== this.#sent;
    this.#sent = content;
    return isNew;
  }

  /** Only the first page is shown, since the rest would be out of date before anyone turned to it. */
  #show(draft: Card): Promise<void> {
    return this.#target.show({ ...this.#pageOf(draft), buttons: [] }, false);
  }
}
