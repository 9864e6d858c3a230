import { type Scope, TERMINAL } from '../../src/core/scope.ts';
import type { Notice } from '../../src/features/alerts/alert.ts';
import { checkTriggers } from '../../src/features/alerts/check.ts';
import { checkWatches } from '../../src/features/alerts/monitor.ts';
import { noticeCard } from '../../src/features/alerts/notice-card.ts';
import { Chat, requestOf } from '../../src/surfaces/chat/chat.ts';
import { Pager } from '../../src/surfaces/chat/pager.ts';
import { noticePicture } from '../../src/surfaces/chat/pictures.ts';
import { fits } from '../../src/surfaces/discord/render.ts';
import { type Answered, openScratchApp } from './calls.ts';

const SET_UP_ON = '2025-01-24';
const SET_UP = [
  '/watch add NVDA MSFT META GOOGL AAPL',
  '/alerts set digest=weekly day=friday time=17:30 timezone=America/New_York',
];
const DAYS = ['2025-01-27', '2025-01-28', '2025-01-29', '2025-01-30', '2025-01-31'];
const SHOWN = ['big_move', 'filing', 'a_plus_lost', 'digest'];

const eveningOf = (day: string): number => Date.parse(`${day}T22:35Z`);

/** Replays a real week for one channel, and returns its first post of each kind that is shown. */
export async function playWeek(): Promise<Answered[]> {
  let clock = eveningOf(SET_UP_ON);
  const { services, close } = await openScratchApp({ now: () => clock });
  const scope: Scope = { ...TERMINAL, platform: 'discord', space: 'discord:1', channel: 'discord:1:1', private: false };
  for (const call of SET_UP)
    await new Chat(services, undefined, SET_UP_ON).run(requestOf(call, scope), {
      progress() {},
      show: async () => undefined,
      fail: async ({ message }) => console.error(`${call}: ${message}`),
    });

  const posts = new Map<string | undefined, Answered>();
  for (const asOf of [SET_UP_ON, ...DAYS]) {
    clock = eveningOf(asOf);
    await checkWatches(services, { asOf });
    for (const job of ['monitor', 'digests'] as const) await checkTriggers(services, job, { asOf });
    for (const queued of await services.store.outbox.all(scope.channel)) {
      const notice = JSON.parse(queued.notice) as Notice;
      const kind = notice.kind === 'alerts' ? notice.alerts[0]?.kind : notice.kind;
      if (posts.has(kind)) continue;
      const page = await new Pager(services, fits).firstPage(noticeCard(notice), scope.channel);
      const said = new Date(asOf).toLocaleDateString('en-GB', { dateStyle: 'full', timeZone: 'UTC' });
      posts.set(kind, { said, page: { ...page, picture: await noticePicture(notice, services) }, isDefault: true });
    }
  }
  await close();
  return SHOWN.map((kind) => {
    const post = posts.get(kind);
    if (!post) throw new Error(`The week had no ${kind}. It needs prices and statements of January 2025.`);
    return post;
  });
}
