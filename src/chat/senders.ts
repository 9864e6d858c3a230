import type { Senders } from '../alerts/courier.ts';
import type { Services } from '../services.ts';
import type { Adapter } from './adapter.ts';
import { noticeCard } from './cards/notice.ts';
import { Pager } from './pager.ts';

/** Posts a notice as one message. What does not fit is behind its page buttons. */
export function sendersFor(adapters: readonly Adapter[], services: Services): Senders {
  return Object.fromEntries(
    adapters.map((adapter): [string, Senders[string]] => {
      const pager = new Pager(services, (page) => adapter.fits(page));
      return [
        adapter.platform,
        async ({ id, channel, notice, mention }) =>
          adapter.post({
            channel,
            nonce: id,
            page: await pager.firstPage(noticeCard(notice), channel),
            mention: notice.kind === 'digest' ? undefined : mention,
          }),
      ];
    }),
  );
}
