import type { Card } from '../../core/card.ts';
import type { Services } from '../../core/services.ts';
import type { Notice } from '../../features/alerts/alert.ts';
import { noticeCard, noticeSummary, shortNoticeCard } from '../../features/alerts/notice-card.ts';
import type { Delivery, Message, Senders } from '../../features/alerts/outbox-sender.ts';
import { openNotice, ownerOf } from '../../features/alerts/sealed.ts';
import { withTimeout } from '../../runtime/event-loop.ts';
import { privately } from '../../runtime/privacy.ts';
import type { Adapter, Posted } from './adapter.ts';
import { Pager } from './pager.ts';
import type { Picture } from './pages.ts';

const CHART_PATIENCE_MS = 3000;

/** An alert goes out without its chart when the prices are slow or missing. */
async function chartFor(notice: Notice, services: Services): Promise<Picture | undefined> {
  try {
    const { noticePicture } = await import('./pictures.ts');
    return await withTimeout(noticePicture(notice, services), CHART_PATIENCE_MS, undefined);
  } catch (err) {
    services.log.warn({ err }, 'a chart could not be drawn');
    return undefined;
  }
}

/** Posts a notice as one message. What does not fit is behind its page buttons. */
async function send(
  adapter: Adapter,
  services: Services,
  { id, channel, notice: stored, mention }: Message,
): Promise<Delivery> {
  const notice = await openNotice(stored, services.vault);
  const owner = ownerOf(notice);
  const pager = new Pager(services, (page) => adapter.fits(page));
  const post = async (card: Card, picture?: Picture): Promise<Posted> =>
    adapter.post({
      channel,
      nonce: id,
      summary: noticeSummary(notice),
      page: { ...(await pager.firstPage(card, channel, owner)), picture },
      mention: notice.kind === 'digest' || notice.kind === 'scheduled' ? undefined : mention,
    });
  const draw = (): Promise<Picture | undefined> => chartFor(notice, services);
  const whole = await post(noticeCard(notice), await (owner ? privately(services.vault, draw) : draw()));
  if (whole.kind !== 'refused') return whole;
  // A refused message is not retried, since that would hold up the channel's later messages until it expired.
  services.log.warn({ channel, reason: whole.reason }, 'a message was refused, so its short form is sent');
  const short = await post(shortNoticeCard(notice));
  return short.kind === 'refused' ? { kind: short.permanent ? 'closed' : 'retry', reason: short.reason } : short;
}

export const sendersFor = (adapters: readonly Adapter[], services: Services): Senders =>
  Object.fromEntries(
    adapters.map((adapter) => [adapter.platform, (message: Message) => send(adapter, services, message)]),
  );
