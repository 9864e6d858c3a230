import { type APIChannel, type APIMessage, RESTJSONErrorCodes as Code, MessageFlags, Routes } from 'discord.js';
import type { Log } from '../../runtime/log.ts';
import type { ReplyTarget } from '../chat/adapter.ts';
import type { Page } from '../chat/pages.ts';
import type { CommandIds } from './markdown.ts';
import { chartIn, type Payload, pageWriter } from './page-writer.ts';
import { renderNote, renderPage } from './render.ts';
import { type Api, codeOf } from './rest.ts';
import { idOf, type Origin } from './scope.ts';

/** What a reply target needs to know of the event that it answers. */
export interface Answering {
  api: Api;
  log: Log;
  origin: Origin;
  /** The id of the message or interaction. */
  event: string;
  commandIds: CommandIds;
}

const DM_REFUSALS: ReadonlySet<number | undefined> = new Set([
  Code.CannotSendMessagesToThisUser,
  Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds,
]);
const DMS_CLOSED = 'I could not send you a direct message. Allow them for this server, or use a slash command.';

/** Answers with ordinary messages, which cannot be ephemeral: what is private goes to the user's DMs. */
export function messageTarget(
  { api, log, origin, event, commandIds }: Answering,
  isPrivate: boolean,
  replyTo?: string,
): ReplyTarget {
  const { scope, rights, direct } = origin;
  const here = idOf(scope.channel);
  const inChannel = direct || (!isPrivate && rights.post);

  async function create(channel: string, { body, files }: Payload, kind: string): Promise<APIMessage> {
    const points = replyTo && channel === here && rights.reply;
    const reference = points ? { message_id: replyTo, fail_if_not_exists: false } : undefined;
    return (await api.bot.post(Routes.channelMessages(channel), {
      // The nonce makes the SDK's retries safe.
      body: { ...body, message_reference: reference, nonce: `${event}:${kind}`, enforce_nonce: true },
      files,
    })) as APIMessage;
  }

  let closed = false;
  async function createPrivately(payload: Payload, kind: string): Promise<APIMessage | undefined> {
    if (direct) return create(here, payload, kind);
    if (closed) return undefined;
    try {
      const dms = await api.bot.post(Routes.userChannels(), { body: { recipient_id: idOf(scope.user) } });
      return await create((dms as APIChannel).id, payload, kind);
    } catch (error) {
      if (!DM_REFUSALS.has(codeOf(error))) throw error;
      closed = true;
      if (rights.post) await create(here, { body: renderNote(DMS_CLOSED) }, 'n');
      return undefined;
    }
  }

  let sent: APIMessage | undefined;
  const write = async (payload: Payload): Promise<void> => {
    if (sent) await api.bot.patch(Routes.channelMessage(sent.channel_id, sent.id), payload);
    else sent = await (inChannel ? create(here, payload, 'a') : createPrivately(payload, 'a'));
  };
  return {
    progress: async () => {
      if (inChannel) await api.bot.post(Routes.channelTyping(here));
    },
    show: pageWriter(write, { log, commandIds, mayUpload: rights.upload || !inChannel }),
    fail: async (page) => void (await createPrivately({ body: renderPage(page) }, 'e')),
  };
}

export interface Webhook {
  application_id: string;
  token: string;
}

/** Discord turns a message with an embed, such as an alert, into components only once it is emptied. */
const editor =
  (api: Api, { application_id, token }: Webhook) =>
  async ({ body, files }: Payload): Promise<void> => {
    const emptied = { ...body, content: null, embeds: [] };
    await api.webhooks.patch(Routes.webhookMessage(application_id, token), { body: emptied, files, auth: false });
  };

async function whisper(api: Api, { application_id, token }: Webhook, page: Page): Promise<void> {
  const body = { ...renderPage(page), flags: MessageFlags.Ephemeral | MessageFlags.IsComponentsV2 };
  await api.webhooks.post(Routes.webhook(application_id, token), { body, auth: false });
}

/** Fills in a deferred reply, whose privacy was fixed when it was deferred. */
export function replyTarget(answering: Answering, webhook: Webhook, isPrivate: boolean): ReplyTarget {
  const { api, log, origin, commandIds } = answering;
  const edit = editor(api, webhook);
  const write = pageWriter(edit, { log, commandIds, mayUpload: origin.rights.upload });
  let shown = false;

  async function fail(page: Page): Promise<void> {
    if (!shown && isPrivate) return edit({ body: renderPage(page) });
    // A follow-up sent while the "thinking" placeholder is showing would replace it, and be just as public.
    if (!shown) {
      await api.webhooks
        .delete(Routes.webhookMessage(webhook.application_id, webhook.token), { auth: false })
        .catch((error: unknown) => {
          if (codeOf(error) !== Code.UnknownMessage) throw error;
        });
    }
    await whisper(api, webhook, page);
  }

  // The token lasts 15 minutes, and a search may be allowed longer.
  let late: ReplyTarget | undefined;
  async function inTime(work: () => Promise<void>, otherwise: (target: ReplyTarget) => Promise<void>): Promise<void> {
    try {
      if (!late) return await work();
    } catch (error) {
      if (codeOf(error) !== Code.InvalidWebhookToken) throw error;
      late = messageTarget(answering, isPrivate);
    }
    await otherwise(late);
  }

  return {
    progress: (text) =>
      inTime(
        () => edit({ body: renderNote(`⏳ ${text}`) }),
        async () => undefined,
      ),
    show: (page, final) =>
      inTime(
        async () => {
          await write(page);
          shown = true;
        },
        (target) => target.show(page, final),
      ),
    fail: (page) =>
      inTime(
        () => fail(page),
        (target) => target.fail(page),
      ),
  };
}

/** Replaces the message whose control was pressed. A page turn passes that message as `turned`, to keep its chart. */
export function inPlaceTarget(
  { api, log, origin, commandIds }: Answering,
  webhook: Webhook,
  turned?: APIMessage,
): ReplyTarget {
  const kept = turned && chartIn(turned);
  return {
    waitsForChart: true,
    progress: async () => undefined,
    show: pageWriter(editor(api, webhook), { log, commandIds, kept, mayUpload: origin.rights.upload }),
    fail: (page) => whisper(api, webhook, page),
  };
}
