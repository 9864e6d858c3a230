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
import type { Services } from '../../services.ts';
import { requestOf } from '../chat.ts';
import { exposureOf, type Messenger, messageRequest } from '../messenger.ts';
import { changesCard, isPageButton } from '../pager.ts';
import { choicesFor } from './autocomplete.ts';
import { inputOf } from './commands.ts';
import { attachedUpload } from './files.ts';
import type { CommandIds } from './markdown.ts';
import { inPlaceTarget, messageTarget, replyTarget } from './reply-targets.ts';
import { type Api, codeOf } from './rest.ts';
import { interactionOrigin, messageOrigin } from './scope.ts';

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

export async function onInteraction(bot: Bot, interaction: APIInteraction): Promise<void> {
  const { services, api, messenger } = bot;
  if (interaction.type === InteractionType.ApplicationCommandAutocomplete) {
    const choices = await choicesFor(services.market, inputOf(interaction.data));
    await acknowledge(bot, interaction, { type: ResponseType.ApplicationCommandAutocompleteResult, data: { choices } });
    return;
  }

  const origin = interactionOrigin(interaction);
  const answering = { api, log: services.log, origin, event: interaction.id, commandIds: bot.commandIds };
  // A direct message is already private, and an ephemeral reply there would not be kept.
  const defer = (isPrivate: boolean): Promise<boolean> =>
    acknowledge(bot, interaction, {
      type: ResponseType.DeferredChannelMessageWithSource,
      data: isPrivate && !origin.direct ? { flags: MessageFlags.Ephemeral } : {},
    });

  if (interaction.type === InteractionType.ApplicationCommand) {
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

/** The words meant for the bot, if any are. A reply to one of its cards is not, unless it names the bot. */
export function addressedText(message: GatewayMessageCreateDispatchData, botId: string): string | undefined {
  const { author, webhook_id, type, guild_id, content } = message;
  if (author.bot || webhook_id || (type !== MessageType.Default && type !== MessageType.Reply)) return undefined;
  const text = content.replace(/<@!?(\d+)>/g, (mention, id) => (id === botId ? ' ' : mention));
  if (guild_id && text === content) return undefined;
  // An option takes a role as its id.
  return text.replace(/<@&(\d+)>/g, '$1');
}

export function onMessage(
  { services, api, messenger, commandIds }: Bot,
  client: Client,
  message: GatewayMessageCreateDispatchData,
  text: string,
): Promise<void> {
  const origin = messageOrigin(message, client);
  const request = messageRequest(text, origin.scope, attachedUpload(message.attachments, services.config));
  const answering = { api, log: services.log, origin, event: message.id, commandIds };
  const target = messageTarget(answering, request.scope.private, message.id);
  return messenger.command(message.id, request, target, exposureOf(request, origin.scope));
}
