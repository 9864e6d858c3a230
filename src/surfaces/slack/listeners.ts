import type { App, BlockAction, ButtonAction, StaticSelectAction } from '@slack/bolt';
import type { Log } from '../../runtime/log.ts';
import type { SpaceEvents } from '../chat/adapter.ts';
import { type Request, requestOf } from '../chat/chat.ts';
import { type FileSource, pastedUpload } from '../chat/download.ts';
import { exposureOf, type Messenger, messageRequest } from '../chat/messenger.ts';
import { changesCard, isPageButton } from '../chat/pager.ts';
import { type Client, retrying } from './api.ts';
import { described, directChannel, type SharedFile, sharedUpload } from './files.ts';
import { HOME_BUTTON, type Home } from './home.ts';
import { inPlaceTarget, isDirect, type Origin, SlackReplyTarget } from './reply-target.ts';
import { scopeOf } from './scope.ts';
import { messageText, pastedTables, slashText, type WithBlocks } from './text.ts';

export interface ProviderDeps {
  client: Client;
  log: Log;
  messenger: Messenger;
  events: SpaceEvents;
  botUser: string;
  source: FileSource;
  home: Home;
  /** Greets a workspace in the first channel that it invites the bot to. */
  welcome(team: string, channel: string): Promise<void>;
  channelMoved(from: string, to: string): Promise<void>;
}

/** What mentions and direct messages have in common. */
interface Said extends WithBlocks {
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

/** In a channel shared between organizations, `team_id` may be the speaker's workspace and not the bot's. */
const teamOf = (body: { team_id: string; authorizations?: { team_id: string | null }[] }): string =>
  body.authorizations?.[0]?.team_id ?? body.team_id;

export function listen(app: App, deps: ProviderDeps): void {
  const { client, log, messenger, events, botUser, source, home, welcome, channelMoved } = deps;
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
      sharedUpload(await described(client, said.files ?? []), source) ?? pastedUpload(pastedTables(said)),
    );
    await run(request, origin, exposureOf(request, scope));
  }

  app.command(/^\//, async ({ ack, command }) => {
    const origin: Origin = {
      event: command.trigger_id,
      team: command.team_id,
      channel: command.channel_id,
      user: command.user_id,
      responseUrl: command.response_url,
    };
    const request = requestOf(slashText(command.command, command.text), scopeOf(client, origin));
    // This acknowledgement has Slack show the command in the channel, under the name of whoever typed it.
    await acknowledge(() => (request.scope.private ? ack() : ack({ response_type: 'in_channel' })));
    await run(request, origin);
  });

  async function pressAtHome(id: string, place: Omit<Origin, 'channel'>): Promise<void> {
    const scope = scopeOf(client, { ...place, channel: await directChannel(client, place.user) });
    if (id === HOME_BUTTON) await home.open(place.user, scope);
    else await messenger.press(place.event, id, scope, home.target(place.user));
  }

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
      if (body.view?.type === 'home') return pressAtHome(id, origin);
      const scope = scopeOf(client, origin, body.container.is_ephemeral === true);
      const reply = new SlackReplyTarget(client, log, origin, true);
      const image = body.message?.blocks?.find(({ type }: { type: string }) => type === 'image');
      const target = changesCard(id) ? inPlaceTarget(body.response_url, reply, isPageButton(id), image) : reply;
      await messenger.press(origin.event, id, scope, target);
    },
  );

  app.event('app_mention', ({ event, body }) => answer(event, teamOf(body)));
  app.event('message', async ({ event, body }) => {
    if (event.channel_type === 'im') await answer(event, teamOf(body));
  });
  app.event('app_home_opened', async ({ event: { tab, user, channel, event_ts }, body }) => {
    if (tab === 'home') await home.open(user, scopeOf(client, { event: event_ts, team: teamOf(body), channel, user }));
  });
  app.event('member_joined_channel', async ({ event, body }) => {
    if (event.user === botUser) await welcome(teamOf(body), event.channel);
  });
  // An older private channel gets a new id when it is shared. Bolt has acknowledged the event, so it will not come again.
  app.event('channel_id_changed', ({ event: { old_channel_id: from, new_channel_id: to } }) =>
    retrying(
      () => true,
      () => channelMoved(from, to),
    ).catch((err: unknown) => log.error({ err, from, to }, "a channel's data could not follow its new id")),
  );
  app.event('app_uninstalled', ({ body }) => events.removed(`slack:${body.team_id}`));
  app.event('tokens_revoked', async ({ event, body }) => {
    if (event.tokens.bot?.length) await events.removed(`slack:${body.team_id}`);
  });
  app.error(async (err) => log.warn({ err }, 'a Slack event could not be handled'));
}
