import type { App, BlockAction, ButtonAction, StaticSelectAction } from '@slack/bolt';
import type { Log } from '../../runtime/log.ts';
import type { SpaceEvents } from '../adapter.ts';
import { type Request, requestOf } from '../chat.ts';
import type { FileSource } from '../download.ts';
import { exposureOf, type Messenger, messageRequest } from '../messenger.ts';
import { changesCard, isPageButton } from '../pager.ts';
import type { Client } from './api.ts';
import { type SharedFile, sharedUpload } from './files.ts';
import { inPlaceTarget, isDirect, type Origin, SlackReplyTarget } from './reply-target.ts';
import { scopeOf } from './scope.ts';
import { messageText, slashText } from './text.ts';

export interface ProviderDeps {
  client: Client;
  log: Log;
  messenger: Messenger;
  events: SpaceEvents;
  botUser: string;
  source: FileSource;
}

/** What mentions and direct messages have in common. */
interface Said {
  channel: string;
  ts: string;
  user?: string;
  text?: string;
  thread_ts?: string;
  subtype?: string;
  bot_id?: string;
  edited?: unknown;
  files?: SharedFile[];
}

const SPOKEN: ReadonlySet<string | undefined> = new Set([undefined, 'file_share', 'thread_broadcast']);

export function listen(app: App, { client, log, messenger, events, botUser, source }: ProviderDeps): void {
  // A failed acknowledgement is only logged. The reply goes over HTTP, not the socket, so it can still arrive.
  const acknowledge = (ack: () => Promise<void>): Promise<void> =>
    ack().catch((err: unknown) => log.warn({ err }, 'a Slack event could not be acknowledged'));

  function run(request: Request, origin: Origin, warning?: string): Promise<void> {
    const target = new SlackReplyTarget(client, log, origin, request.scope.private);
    return messenger.command(origin.event, request, target, warning);
  }

  async function answer(said: Said, team: string): Promise<void> {
    const { channel, ts, user, thread_ts: thread } = said;
    if (!user || user === 'USLACKBOT' || said.bot_id || said.edited || !SPOKEN.has(said.subtype)) return;
    // A mention in a DM can come as two events with two ids, so the message itself names the event.
    const place: Origin = { event: `${channel}:${ts}`, team, channel, user, thread };
    const origin = isDirect(place) ? place : { ...place, parent: ts };
    const scope = scopeOf(client, origin);
    const request = messageRequest(
      messageText(said.text ?? '', botUser),
      scope,
      sharedUpload(said.files ?? [], source),
    );
    await run(request, origin, exposureOf(request, scope));
  }

  app.command(/^\//, async ({ ack, command }) => {
    await acknowledge(ack);
    const origin: Origin = {
      event: command.trigger_id,
      team: command.team_id,
      channel: command.channel_id,
      user: command.user_id,
      responseUrl: command.response_url,
    };
    await run(requestOf(slashText(command.command, command.text), scopeOf(client, origin)), origin);
  });

  app.action<BlockAction<ButtonAction | StaticSelectAction>>(
    { type: 'block_actions' },
    async ({ ack, action, body }) => {
      await acknowledge(ack);
      const origin: Origin = {
        event: body.trigger_id,
        team: body.team?.id ?? body.user.team_id ?? '',
        channel: body.channel?.id ?? body.container.channel_id,
        user: body.user.id,
        thread: body.container.thread_ts ?? body.message?.thread_ts,
        responseUrl: body.response_url,
      };
      const id = (action.type === 'button' ? action.value : action.selected_option?.value) ?? '';
      const scope = scopeOf(client, origin, body.container.is_ephemeral === true);
      const reply = new SlackReplyTarget(client, log, origin, true);
      const image = body.message?.blocks?.find(({ type }: { type: string }) => type === 'image');
      const target = changesCard(id) ? inPlaceTarget(body.response_url, reply, isPageButton(id), image) : reply;
      await messenger.press(origin.event, id, scope, target);
    },
  );

  app.event('app_mention', ({ event, body }) => answer(event, body.team_id));
  app.event('message', async ({ event, body }) => {
    if (event.channel_type === 'im') await answer(event, body.team_id);
  });
  app.event('app_uninstalled', ({ body }) => events.removed(`slack:${body.team_id}`));
  app.event('tokens_revoked', async ({ event, body }) => {
    if (event.tokens.bot?.length) await events.removed(`slack:${body.team_id}`);
  });
  app.error(async (err) => log.warn({ err }, 'a Slack event could not be handled'));
}
