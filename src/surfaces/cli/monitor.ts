import { TERMINAL } from '../../core/scope.ts';
import type { Notice } from '../../features/alerts/alert.ts';
import { checkTriggers, expireSubscriptions } from '../../features/alerts/check.ts';
import { noticeJson } from '../../features/alerts/json.ts';
import { checkWatches } from '../../features/alerts/monitor.ts';
import { noticeCard } from '../../features/alerts/notice-card.ts';
import { OutboxSender } from '../../features/alerts/outbox-sender.ts';
import { openNotice } from '../../features/alerts/sealed.ts';
import { UserError } from '../../lib/errors.ts';
import { count, plural } from '../../lib/format.ts';
import { prune } from '../../store/prune.ts';
import { sendersFor } from '../chat/senders.ts';
import { renderCard, screenOf } from '../terminal/render.ts';
import type { Program, Run } from './program.ts';

/** Long enough for a rate limit, and for the message that a killed run was sending to fall due again. */
const PATIENCE_MS = 35_000;

/** The messages leave the outbox only once they are written, so a crash in between prints them again. */
async function printTerminalNotices({ stdout, json, app }: Run): Promise<void> {
  const {
    store: { outbox },
    vault,
  } = (await app()).services;
  const queued = await outbox.all(TERMINAL.channel);
  const notices = await Promise.all(queued.map(({ notice }) => openNotice(JSON.parse(notice) as Notice, vault)));
  const cards = (): string =>
    notices.map((notice) => `${renderCard(noticeCard(notice), screenOf(stdout))}\n\n`).join('');
  const text = json ? `${JSON.stringify(notices.flatMap(noticeJson), null, 2)}\n` : cards();
  await new Promise<void>((resolve, reject) => stdout.write(text, (error) => (error ? reject(error) : resolve())));
  for (const { id } of queued) await outbox.remove(id);
}

export const run: Program = async (call) => {
  if (call.words.join() !== '--once')
    throw new UserError('Usage: aplus monitor --once. A running bot checks on its own schedule.');
  const app = await call.app();
  const { services } = app;
  const { store, now } = services;
  const sender = new OutboxSender(services, sendersFor(await app.adapters(), services));
  const { assets, unread, messages: watchNews } = await checkWatches(services, { asOf: call.asOf });
  const told = await expireSubscriptions(services);
  for (const job of ['monitor', 'prices', 'digests'] as const)
    told.push(...(await checkTriggers(services, job, { asOf: call.asOf })));
  // The feeds can take minutes, and the watches' alerts do not wait for them. JSON is one array, so it is printed once.
  if (!call.json) await printTerminalNotices(call);
  await sender.flush();
  told.push(...(await checkTriggers(services, 'feeds', { asOf: call.asOf })));
  const messages = Math.max(watchNews, new Set(told).size);
  await printTerminalNotices(call);
  await sender.flush(PATIENCE_MS);
  await prune(store.db, now());
  const { depth } = await store.outbox.backlog();
  const summary = [
    `Checked ${plural(assets, 'asset')}${unread > 0 ? `, ${count(unread)} with no firm grade` : ''}: ${messages > 0 ? `news for ${plural(messages, 'channel')}` : 'no change'}.`,
    ...(depth > 0 ? [`${plural(depth, 'message')} could not be sent yet, and will be tried again.`] : []),
  ];
  if (!call.json) call.stdout.write(`${summary.join(' ')}\n`);
  return 0;
};
