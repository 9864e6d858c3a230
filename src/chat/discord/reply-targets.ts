import {
  type APIChannel,
  type APIMessage,
  RESTJSONErrorCodes as Code,
  MessageFlags,
  type RawFile,
  Routes,
} from 'discord.js';
import type { Log } from '../../runtime/log.ts';
import type { ReplyTarget } from '../adapter.ts';
import type { Document, Page, Picture } from '../pages.ts';
import { type Body, renderNote, renderPage } from './render.ts';
import { type Api, codeOf } from './rest.ts';
import { idOf, type Origin } from './scope.ts';

export interface Payload {
  body: Body & { attachments?: { id: string; filename: string; description?: string }[] };
  files?: RawFile[];
}

const ALT_CHARACTERS = 1024;

const withImage = (body: Body, name: string): Body => ({
  ...body,
  embeds: body.embeds.map((embed) => ({ ...embed, image: { url: `attachment://${name}` } })),
});

export function withUpload(body: Body, { name, png, alt }: Picture): Payload {
  const description = alt.slice(0, ALT_CHARACTERS).replace(/\p{Cs}/gu, '');
  return {
    body: { ...withImage(body, name), attachments: [{ id: '0', filename: name, description }] },
    files: [{ name, data: png, contentType: 'image/png' }],
  };
}

const withDocument = (body: Body, { name, data }: Document): Payload => ({
  body: { ...body, attachments: [{ id: '0', filename: name }] },
  files: [{ name, data }],
});

/** Shows pages in one message. An edit that lists no `attachments` keeps the file, so a picture goes up once. */
function pageWriter(
  write: (payload: Payload) => Promise<unknown>,
  mayUpload: boolean,
  log: Log,
): (page: Page) => Promise<void> {
  let tried: Picture | undefined;
  let uploaded = false;
  return async (page) => {
    const body = renderPage(page);
    if (mayUpload && page.document) {
      try {
        await write(withDocument(body, page.document));
        return;
      } catch (error) {
        // Only the code is logged, since the error holds the request and so the user's holdings.
        log.warn({ code: codeOf(error) }, 'a file could not be uploaded to Discord');
      }
    }
    const picture = mayUpload ? page.picture : undefined;
    if (picture && picture !== tried) {
      tried = picture;
      try {
        await write(withUpload(body, picture));
        uploaded = true;
        return;
      } catch (err) {
        uploaded = false;
        log.warn({ err }, 'a chart could not be uploaded to Discord');
      }
    }
    if (!picture) uploaded = false;
    await write({ body: picture && uploaded ? withImage(body, picture.name) : { ...body, attachments: [] } });
  };
}

/** What a reply target needs to know of the event that it answers. */
export interface Answering {
  api: Api;
  log: Log;
  origin: Origin;
  /** The id of the message or interaction. */
  event: string;
}

const DM_REFUSALS: ReadonlySet<number | undefined> = new Set([
  Code.CannotSendMessagesToThisUser,
  Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds,
]);
const DMS_CLOSED = 'I could not send you a direct message. Allow them for this server, or use a slash command.';

/** Answers with ordinary messages, which cannot be ephemeral: what is private goes to the user's DMs. */
export function messageTarget(
  { api, log, origin, event }: Answering,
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
    show: pageWriter(write, rights.upload || !inChannel, log),
    fail: async (page) => void (await createPrivately({ body: renderPage(page) }, 'e')),
  };
}

export interface Webhook {
  application_id: string;
  token: string;
}

const editor =
  (api: Api, { application_id, token }: Webhook) =>
  async (payload: Payload): Promise<void> =>
    void (await api.webhooks.patch(Routes.webhookMessage(application_id, token), { ...payload, auth: false }));

async function whisper(api: Api, { application_id, token }: Webhook, page: Page): Promise<void> {
  const body = { ...renderPage(page), flags: MessageFlags.Ephemeral };
  await api.webhooks.post(Routes.webhook(application_id, token), { body, auth: false });
}

/** Fills in a deferred reply, whose privacy was fixed when it was deferred. */
export function replyTarget(answering: Answering, webhook: Webhook, isPrivate: boolean): ReplyTarget {
  const { api, log, origin } = answering;
  const edit = editor(api, webhook);
  const write = pageWriter(edit, origin.rights.upload, log);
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

/** Replaces the message whose button was pressed, and keeps its picture. */
export function pageTarget(api: Api, webhook: Webhook, message: APIMessage): ReplyTarget {
  const image = message.embeds[0]?.image?.url.match(/([^/?]+)(?:\?|$)/)?.[1];
  return {
    progress: async () => undefined,
    show: (page) => editor(api, webhook)({ body: image ? withImage(renderPage(page), image) : renderPage(page) }),
    fail: (page) => whisper(api, webhook, page),
  };
}
