import { type APIChannel, RESTJSONErrorCodes as Code, type REST, Routes } from 'discord.js';
import { UserError } from '../../lib/errors.ts';
import { codeOf, reasonOf } from './rest.ts';

/** Discord gives the same channel each time, and gives it even where the user takes no messages. */
export async function openDirect(rest: REST, user: string): Promise<string> {
  return ((await rest.post(Routes.userChannels(), { body: { recipient_id: user } })) as APIChannel).id;
}

const REMEDIES: ReadonlyMap<number | undefined, string> = new Map([
  [Code.CannotSendMessagesToThisUser, "Turn on Direct Messages in this server's Privacy Settings"],
  [
    Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds,
    'Turn on Direct Messages in the Privacy Settings of a server that has Aplus',
  ],
]);

export async function sendDirect(rest: REST, user: string, content: string): Promise<void> {
  try {
    const body = { content, allowed_mentions: { parse: [] } };
    await rest.post(Routes.channelMessages(await openDirect(rest, user)), { body });
  } catch (error) {
    const remedy = REMEDIES.get(codeOf(error));
    throw remedy
      ? new UserError(
          `Your direct messages are shut to Aplus, so nothing was set. ${remedy}, and try again.`,
          'forbidden',
        )
      : new UserError(`Discord took no direct message for you (${reasonOf(error)}). Try again.`, 'unavailable');
  }
}
