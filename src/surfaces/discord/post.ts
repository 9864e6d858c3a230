import { RESTJSONErrorCodes as Code, RateLimitError, type REST, Routes } from 'discord.js';
import { memberOf } from '../../core/scope.ts';
import type { Log } from '../../runtime/log.ts';
import type { Post, Posted } from '../chat/adapter.ts';
import { openDirect } from './direct.ts';
import { type Payload, pageWriter } from './page-writer.ts';
import { renderAlert } from './render.ts';
import { codeOf, isBadMessage, reasonOf, waitOf } from './rest.ts';
import { idOf } from './scope.ts';

/** Discord blocks an IP address after too many refused requests, so these errors are never retried. */
const PERMANENT: ReadonlyMap<number | undefined, string> = new Map([
  [Code.UnknownChannel, 'The channel no longer exists.'],
  [Code.UnknownGuild, 'The server no longer exists.'],
  [Code.UnknownUser, 'The user no longer exists.'],
  [Code.MissingAccess, 'The bot cannot see the channel.'],
  [Code.MissingPermissions, 'The bot may not post in the channel.'],
  [Code.CannotSendMessagesToThisUser, 'The user takes no direct messages from the bot.'],
  [Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds, 'The user shares no server with the bot.'],
  [Code.InvalidActionOnArchivedThread, 'The thread is archived.'],
  [Code.ThreadLocked, 'The thread is locked.'],
]);

/** A server's filter stops the same words however often they are sent. */
const FILTERED: ReadonlySet<number | undefined> = new Set([
  Code.MessageWasBlockedByAutomaticModeration,
  Code.TitleWasBlockedByAutomaticModeration,
  Code.MessageBlockedByHarmfulLinksFilter,
]);

export async function deliver(rest: REST, log: Log, post: Post): Promise<Posted> {
  const { channel, page, nonce, mention, summary } = post;
  try {
    const member = memberOf(channel);
    const id = member ? await openDirect(rest, member) : idOf(channel);
    const send = ({ body, files }: Payload): Promise<unknown> =>
      rest.post(Routes.channelMessages(id), { body: { ...body, nonce, enforce_nonce: true }, files });
    await pageWriter(send, {
      log,
      role: mention?.match(/^\d{1,20}$/)?.[0],
      mayUpload: true,
      render: summary ? (each, extras) => renderAlert(summary, each, extras) : undefined,
      // Discord may have refused only the picture, so after a refusal the message is sent again without it.
      goesOnAfter: (error) => isBadMessage(error) || codeOf(error) !== undefined,
    })(page);
    return { kind: 'sent' };
  } catch (error) {
    if (error instanceof RateLimitError)
      return { kind: 'retry', reason: 'Discord asked for a pause.', afterMs: waitOf(error) };
    const reason = PERMANENT.get(codeOf(error));
    if (reason) return { kind: 'closed', reason };
    if (!isBadMessage(error)) return { kind: 'retry', reason: reasonOf(error) };
    return { kind: 'refused', reason: reasonOf(error), permanent: FILTERED.has(codeOf(error)) };
  }
}
