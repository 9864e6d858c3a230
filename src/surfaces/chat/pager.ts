import { createHash, randomBytes } from 'node:crypto';
import type { Button, Card } from '../../core/card.ts';
import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { DAY_MS } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { type Cache, privateCards } from '../../store/cache.ts';
import type { Vault } from '../../store/vault.ts';
import { type Control, type Fits, type Page, paginate } from './pages.ts';

const LONGEST_ID = 100;
const KEEP_MS = LIMITS.buttonDays * DAY_MS;
/** An id starts with what it holds. Buttons outlive releases, so these prefixes never change their meaning. */
const PAGE = 'p:';
const ASIDE = { command: 'c:', stored: 's:' } as const;
const IN_PLACE = { command: 'i:', stored: 'j:' } as const;

export const isPageButton = (id: string): boolean => id.startsWith(PAGE);

/** Whether a press changes its own message. It needs no I/O, since Discord must be told before the work starts. */
export const changesCard = (id: string): boolean =>
  [PAGE, IN_PLACE.command, IN_PLACE.stored].some((prefix) => id.startsWith(prefix));

const expired = (): UserError => new UserError('That button has expired. Run the command again.', 'not_found');

/** Turns cards into pages whose buttons outlive the process: a button holds its command, or names a stored one. */
export class Pager {
  readonly #cache: Cache;
  readonly #vault: Vault;
  readonly #fits: Fits;

  constructor({ store, vault }: Services, fits: Fits) {
    this.#cache = store.cache;
    this.#vault = vault;
    this.#fits = fits;
  }

  async #idOf({ command, inPlace }: Button): Promise<string> {
    const prefixes = inPlace ? IN_PLACE : ASIDE;
    if (prefixes.command.length + command.length <= LONGEST_ID) return prefixes.command + command;
    const id = prefixes.stored + createHash('sha256').update(command).digest('base64url');
    await this.#cache.set(`button:${id}`, command, KEEP_MS);
    return id;
  }

  async commandOf(id: string): Promise<string> {
    const prefix = [ASIDE.command, IN_PLACE.command].find((each) => id.startsWith(each));
    const command = prefix ? id.slice(prefix.length) : (await this.#cache.get<string>(`button:${id}`))?.value;
    if (!command) throw expired();
    return command;
  }

  #controlsOf(buttons: readonly (Button & { description?: string })[]): Promise<Control[]> {
    return Promise.all(
      buttons.map(async (button) => {
        const { label, description, danger } = button;
        return { label, description, danger, id: await this.#idOf(button) };
      }),
    );
  }

  async #pages(card: Card, key: string): Promise<Page[]> {
    const buttons = await this.#controlsOf(card.buttons);
    const menu = card.menu && { ...card.menu, options: await this.#controlsOf(card.menu.options) };
    return paginate(card, buttons, this.#fits, (page) => `${PAGE}${key}:${page}`, menu);
  }

  /**
   * A card of several pages is stored for its page buttons. A public one is stored under its channel, where anyone may
   * page through it. A private one is encrypted under its `user`, since it may show holdings.
   */
  async firstPage(card: Card, channel: string, user?: string): Promise<Page> {
    const key = randomBytes(12).toString('base64url');
    const pages = await this.#pages(card, key);
    if (pages.length > 1) {
      const stored = user && this.#vault.hasKey ? await this.#vault.sealForNow(JSON.stringify(card), user) : card;
      await this.#cache.set(user ? privateCards(user) + key : `card:${channel}:${key}`, stored, KEEP_MS);
    }
    return pages[0] as Page;
  }

  async pageOf(id: string, { channel, space, user }: Scope): Promise<Page> {
    const [, key = '', index] = id.split(':');
    const { value: stored } =
      (await this.#cache.get<Card | string>(privateCards(user) + key)) ??
      (await this.#cache.get<Card>(`card:${channel}:${key}`)) ??
      // A member's own alerts are addressed to the space of their direct messages.
      (await this.#cache.get<Card>(`card:${space}:${key}`)) ??
      {};
    const card =
      typeof stored === 'string'
        ? (JSON.parse((await this.#vault.tryOpen(stored, user)) ?? 'null') as Card | null)
        : stored;
    const page = card && (await this.#pages(card, key))[Number(index)];
    if (!page) throw expired();
    return page;
  }
}
