import type { APIAttachment } from 'discord.js';
import {
  type APIInteraction,
  type APIInteractionResponse,
  ApplicationCommandType,
  type Client,
  RESTJSONErrorCodes as Code,
  type GatewayMessageCreateDispatchData,
  InteractionType,
  MessageFlags,
  MessageType,
  InteractionResponseType as ResponseType,
  Routes,
} from 'discord.js';
import type { Config } from '../../config.ts';
import type { Upload } from '../../core/operation.ts';
import type { Services } from '../../core/services.ts';
import { UserError } from '../../lib/errors.ts';
import { requestOf } from '../chat/chat.ts';
import { type FileSource, uploadOf } from '../chat/download.ts';
import { exposureOf, type Messenger, messageRequest } from '../chat/messenger.ts';
import { changesCard, isPageButton } from '../chat/pager.ts';
import { choicesFor } from './autocomplete.ts';
import { inputOf } from './commands.ts';
import type { CommandIds } from './markdown.ts';
import { inPlaceTarget, messageTarget, replyTarget } from './reply-targets.ts';
import { type Api, codeOf } from './rest.ts';
import { interactionOrigin, messageOrigin } from './scope.ts';
import { gradeRequest } from './tickers.ts';

export const fileSource = ({ DISCORD_API_URL }: Config): FileSource => ({
  platform: 'Discord',
  hosts: ['cdn.discordapp.com', 'media.discordapp.net'],
  apiUrl: DISCORD_API_URL,
});

const attachedUpload = (attachments: readonly APIAttachment[], config: Config): Upload | undefined =>
  uploadOf(
    attachments.map(({ filename, size, url }) => ({ name: filename, size, url })),
    fileSource(config),
  );

export interface Bot {
  services: Services;
  api: Api;
  messenger: Messenger;
  commandIds: CommandIds;
}

/** Whether the interaction is now ours to answer. Discord takes one acknowledgement, so of two bots only one wins. */
async function acknowledge(
  { api, services }: Bot,
  { id, token }: APIInteraction,
  body: APIInteractionResponse,
): Promise<boolean> {
  for (let attempt = 1; ; attempt++) {
    try {
      await api.acknowledgements.post(Routes.interactionCallback(id, token), { body, auth: false });
      return true;
    } catch (err) {
      const code = codeOf(err);
      // If a retry is told that the interaction is already acknowledged, our first attempt got through.
      if (code === Code.InteractionHasAlreadyBeenAcknowledged) return attempt > 1;
      if (code === undefined && attempt === 1) continue;
      services.log.warn({ err, interaction: id }, 'a Discord interaction could not be acknowledged');
      return false;
    }
  }
}

export async function onInteraction(bot: Bot, client: Client, interaction: APIInteraction): Promise<void> {
  const { services, api, messenger } = bot;
  if (interaction.type === InteractionType.ApplicationCommandAutocomplete) {
    const choices = await choicesFor(services.market, inputOf(interaction.data));
    await acknowledge(bot, interaction, { type: ResponseType.ApplicationCommandAutocompleteResult, data: { choices } });
    return;
  }

  const origin = interactionOrigin(interaction, client);
  const answering = { api, log: services.log, origin, event: interaction.id, commandIds: bot.commandIds };
  // A direct message is already private, and an ephemeral reply there would not be kept.
  const defer = (isPrivate: boolean): Promise<boolean> =>
    acknowledge(bot, interaction, {
      type: ResponseType.DeferredChannelMessageWithSource,
      data: isPrivate && !origin.direct ? { flags: MessageFlags.Ephemeral } : {},
    });

  if (interaction.type === InteractionType.ApplicationCommand) {
    if (interaction.data.type === ApplicationCommandType.Message) {
      if (!(await defer(true))) return;
      const { resolved, target_id } = interaction.data;
      const { request, warning } = await gradeRequest(resolved.messages[target_id], origin.scope, services.market);
      return messenger.command(interaction.id, request, replyTarget(answering, interaction, true), warning);
    }
    if (interaction.data.type !== ApplicationCommandType.ChatInput) return;
    const upload = attachedUpload(Object.values(interaction.data.resolved?.attachments ?? {}), services.config);
    const request = requestOf(inputOf(interaction.data), origin.scope, upload);
    if (!(await defer(request.scope.private))) return;
    await messenger.command(interaction.id, request, replyTarget(answering, interaction, request.scope.private));
  } else if (interaction.type === InteractionType.MessageComponent) {
    const { message, data } = interaction;
    const scope = { ...origin.scope, private: origin.direct || ((message.flags ?? 0) & MessageFlags.Ephemeral) !== 0 };
    const id = 'values' in data ? (data.values[0] ?? '') : data.custom_id;
    const inPlace = changesCard(id);
    if (!(await (inPlace ? acknowledge(bot, interaction, { type: ResponseType.DeferredMessageUpdate }) : defer(true))))
      return;
    const target = inPlace
      ? inPlaceTarget(answering, interaction, isPageButton(id) ? message : undefined)
      : replyTarget(answering, interaction, true);
    await messenger.press(interaction.id, id, scope, target);
  }
}

/** Discord gives the bot a role of the same name, which members pick from the list as often as the bot itself. */
function ownRole({ guild_id, mention_roles }: GatewayMessageCreateDispatchData, client: Client): string | undefined {
  const roles = guild_id ? client.guilds.cache.get(guild_id)?.roles.cache : undefined;
  return mention_roles?.find((id) => roles?.get(id)?.tags?.botId === client.user?.id);
}

/**
 * The words meant for the bot, if any are: a direct message, a mention of it or of its role, or a reply to it. A reply
 * whose ping is turned off is meant for the channel, and Discord withholds its words.
 */
export function addressedText(message: GatewayMessageCreateDispatchData, client: Client): string | undefined {
  const { author, webhook_id, type, guild_id, content, mentions } = message;
  if (author.bot || webhook_id || (type !== MessageType.Default && type !== MessageType.Reply)) return undefined;
  const [botId, role] = [client.user?.id, ownRole(message, client)];
  const text = content.replace(/<@[!&]?(\d+)>/g, (mention, id) => (id === botId || id === role ? ' ' : mention));
  const replies = type === MessageType.Reply && content.trim() !== '' && mentions.some(({ id }) => id === botId);
  if (guild_id && text === content && !replies && !role) return undefined;
  // An option takes a role as its id.
  return text.replace(/<@&(\d+)>/g, '$1');
}

const WORDS_WITHHELD =
  'You mentioned my role, and Discord does not show me the words of such a message. Mention me instead (the entry marked APP), or use a slash command such as /score.';

/** A card of the bot's names the interaction or the message that it answered. An alert answered none. */
function repliedTo({ referenced_message: card }: GatewayMessageCreateDispatchData, client: Client): string | undefined {
  if (!card || card.author.id !== client.user?.id) return undefined;
  return card.interaction_metadata?.id ?? card.message_reference?.message_id ?? card.id;
}

export function onMessage(
  { services, api, messenger, commandIds }: Bot,
  client: Client,
  message: GatewayMessageCreateDispatchData,
  text: string,
): Promise<void> {
  const origin = messageOrigin(message, client);
  const request = messageRequest(
    text,
    { ...origin.scope, repliesTo: repliedTo(message, client) },
    attachedUpload(message.attachments, services.config),
  );
  const answering = { api, log: services.log, origin, event: message.id, commandIds };
  if (!origin.direct && message.content === '') {
    // The reason goes where the user is looking, and gives nothing away.
    const target = messageTarget(answering, false, message.id);
    const refused = { ...request, invocation: new UserError(WORDS_WITHHELD) };
    return messenger.command(message.id, refused, { ...target, fail: (page) => target.show(page, true) });
  }
  const target = messageTarget(answering, request.scope.private, message.id);
  return messenger.command(message.id, request, target, exposureOf(request, origin.scope));
}
