import { createHash } from 'node:crypto';
import { App } from '@slack/bolt';
import { memberOf } from '../../core/scope.ts';
import { UserError } from '../../lib/errors.ts';
import { moveChannel } from '../../store/move-channel.ts';
import type { Adapter, Diagnostic, Post, Posted, SpaceEvents } from '../chat/adapter.ts';
import type { Chat } from '../chat/chat.ts';
import { Messenger } from '../chat/messenger.ts';
import { Pager } from '../chat/pager.ts';
import { welcomeCard } from '../chat/welcome.ts';
import {
  clientOf,
  clientOptions,
  isBadMessage,
  isBadToken,
  isClosed,
  isUninstalled,
  NO_UNFURLS,
  openDirect,
  reasonOf,
  retryAfterMs,
  sdkLogger,
} from './api.ts';
import { checkSlack, failureFinding, scopeFindings, type TokenName, tokenFindings } from './check.ts';
import { Connection } from './connection.ts';
import { fileSource } from './files.ts';
import { Home } from './home.ts';
import { listen } from './listeners.ts';
import { UMBRELLA } from './manifest.ts';
import { Pictures } from './pictures.ts';
import { fits, renderPage } from './render.ts';

const GROUP_ID = /^S[A-Z0-9]{2,30}$/;

const sentence = ({ text, fix }: Diagnostic): string => (fix ? `${text} ${fix}` : text);

const startFailure =
  (token: TokenName) =>
  (error: unknown): never => {
    throw new UserError(sentence(failureFinding(token, error)), isBadToken(error) ? 'forbidden' : 'unavailable');
  };

export function slackAdapter(chat: Chat, events: SpaceEvents): Adapter {
  const { services } = chat;
  const { config, log, store } = services;
  const client = clientOf(services, config.SLACK_BOT_TOKEN);
  const messenger = new Messenger(chat, fits);
  const handling = new Set<Promise<void>>();
  let connection: Connection | undefined;
  let stops = 0;

  // A dead token no longer says which workspace it was for, so that is kept while it works.
  const workspaceKey = `slack-workspace:${createHash('sha256')
    .update(config.SLACK_BOT_TOKEN ?? '')
    .digest('hex')
    .slice(0, 16)}`;

  /** Slack keeps no event for an app that was uninstalled while the bot was offline. Its token stops working. */
  async function tokenFailed(error: unknown): Promise<never> {
    const space = isUninstalled(error) && (await store.states.get(workspaceKey));
    if (space) await events.removed(space);
    return startFailure('SLACK_BOT_TOKEN')(error);
  }

  async function recordWorkspace(space: string): Promise<void> {
    await events.joined(space);
    await store.states.compareAndSet(workspaceKey, undefined, space);
  }

  async function welcome(team: string, id: string): Promise<void> {
    if (!(await store.states.compareAndSet(`welcome:slack:${team}`, undefined, id))) return;
    const channel = `slack:${id}`;
    const page = await new Pager(services, fits).firstPage(welcomeCard(), channel);
    const posted = await post({ channel, page, nonce: team });
    if (posted.kind !== 'sent') log.warn({ channel, reason: posted.reason }, 'a welcome card could not be posted');
  }

  async function start(): Promise<string[]> {
    const wrong = tokenFindings(config);
    if (wrong.length > 0) throw new UserError(wrong.map(sentence).join(' '), 'forbidden');
    const stopsBefore = stops;
    const bot = await client.auth.test().catch(tokenFailed);
    const opening = new Connection(services);
    const app = new App({
      receiver: opening.receiver,
      authorize: async () => ({ botToken: config.SLACK_BOT_TOKEN, botId: bot.bot_id, botUserId: bot.user_id }),
      deferInitialization: true,
      convoStore: false,
      logger: sdkLogger(log),
      clientOptions: clientOptions(services),
    });
    app.use(({ next }) => {
      const work: Promise<void> = next().finally(() => handling.delete(work));
      handling.add(work);
      return work;
    });
    const home = new Home(client, chat, messenger);
    listen(app, {
      client,
      log,
      messenger,
      events,
      home,
      welcome,
      channelMoved: (from, to) => moveChannel(store, `slack:${from}`, `slack:${to}`),
      botUser: bot.user_id ?? '',
      source: fileSource(config),
    });
    await app.init();
    if (stops !== stopsBefore) throw new UserError('Slack was stopped while it started.', 'unavailable');
    connection = opening;
    await opening.open().catch(startFailure('SLACK_APP_TOKEN'));
    await recordWorkspace(`slack:${bot.team_id}`).catch((err: unknown) =>
      log.error({ err }, 'a Slack workspace could not be recorded'),
    );
    return [
      `Slack: connected to ${bot.team} as @${bot.user}. Try ${UMBRELLA} there.`,
      ...scopeFindings(bot.response_metadata?.scopes).map(sentence),
    ];
  }

  async function stop(): Promise<void> {
    stops++;
    // This waits only for the events being handled now, since in a busy workspace new ones never stop.
    await Promise.allSettled(handling);
    await connection?.close();
    connection = undefined;
    await Promise.allSettled(handling);
  }

  async function post({ channel, page, mention, summary }: Post): Promise<Posted> {
    try {
      const member = memberOf(channel);
      const id = member ? await openDirect(client, member) : channel.replace(/^slack:/, '');
      await new Pictures(client, log).send(page, (extras) =>
        client.chat.postMessage({
          channel: id,
          ...renderPage(page, { ...extras, summary, mention: mention && GROUP_ID.test(mention) ? mention : undefined }),
          ...NO_UNFURLS,
        }),
      );
      return { kind: 'sent' };
    } catch (error) {
      const reason = reasonOf(error);
      if (isBadMessage(error)) return { kind: 'refused', reason, permanent: true };
      return isClosed(error) ? { kind: 'closed', reason } : { kind: 'retry', reason, afterMs: retryAfterMs(error) };
    }
  }

  return {
    platform: 'slack',
    start,
    stop,
    connected: () => connection?.up ?? false,
    post,
    check: () => checkSlack(services),
    fits,
  };
}
