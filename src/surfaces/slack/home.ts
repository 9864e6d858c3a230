import type { types } from '@slack/bolt';
import { type Card, card, errorCard, lines } from '../../core/card.ts';
import type { Scope } from '../../core/scope.ts';
import type { ReplyTarget } from '../chat/adapter.ts';
import { type Chat, requestOf } from '../chat/chat.ts';
import type { Messenger } from '../chat/messenger.ts';
import type { Page } from '../chat/pages.ts';
import { type Client, RETRY, retrying } from './api.ts';
import { renderPage } from './render.ts';
import { withTable } from './tables.ts';

/** The id of the button that leads back to the start of the Home tab. */
export const HOME_BUTTON = 'home';

const NO_PORTFOLIO: Card = card({
  title: 'Your portfolio',
  subtitle: 'Only you can see it. Add your holdings, and they are graded here.',
  sections: [
    {
      rows: [
        { command: 'portfolio add', text: 'AAPL 10' },
        ...lines("Or send me your broker's CSV or .xlsx file in the Messages tab."),
      ],
    },
  ],
});

/** The app's Home tab, which each user sees for themselves. */
export class Home {
  readonly #client: Client;
  readonly #chat: Chat;
  readonly #messenger: Messenger;

  constructor(client: Client, chat: Chat, messenger: Messenger) {
    this.#client = client;
    this.#chat = chat;
    this.#messenger = messenger;
  }

  /** Shows the user's portfolio and the help. `scope` is that of the user's direct messages. */
  async open(user: string, scope: Scope): Promise<void> {
    const holds = await this.#chat.services.store.portfolios.get(scope.user);
    const cards = await Promise.all([
      holds ? this.#cardOf('/portfolio show', scope) : NO_PORTFOLIO,
      this.#cardOf('/help', scope),
    ]);
    await this.#publish(user, await Promise.all(cards.map((each) => this.#messenger.firstPage(each, scope))));
  }

  /** The tab has no messages, so the answer to a control takes its place, with a way back. */
  target(user: string): ReplyTarget {
    const show = (page: Page): Promise<void> =>
      this.#publish(user, [{ ...page, buttons: [{ label: '◀ Home', id: HOME_BUTTON }, ...page.buttons] }]);
    return { progress: async () => undefined, show, fail: show };
  }

  async #cardOf(command: string, scope: Scope): Promise<Card> {
    let shown = errorCard('There was no answer.');
    await this.#chat.run(requestOf(command, scope), {
      progress: () => undefined,
      show: async (answer) => {
        shown = answer.card;
      },
      fail: async ({ message }) => {
        shown = errorCard(message);
      },
    });
    return shown;
  }

  /** Slack takes one table block at a time, so only the first page can have one. */
  async #publish(user: string, pages: readonly Page[]): Promise<void> {
    await withTable(pages[0] as Page, (plainTable) => {
      const blocks = pages.flatMap((page, i): types.KnownBlock[] => [
        ...(i > 0 ? [{ type: 'divider' } as const] : []),
        ...renderPage(page, { plainTable: plainTable || i > 0 }).blocks,
      ]);
      const view = { type: 'home', blocks } as const;
      return retrying(RETRY.anyFault, () => this.#client.views.publish({ user_id: user, view }));
    });
  }
}
