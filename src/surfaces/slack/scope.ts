import type { Mention, Scope } from '../../core/scope.ts';
import { UserError } from '../../lib/errors.ts';
import { type Client, codeOf, isClosed, openDirect, RETRY, reasonOf, retrying } from './api.ts';
import { isDirect, type Origin } from './reply-target.ts';

const unknown = (what: string, error: unknown): UserError =>
  new UserError(
    `Slack did not say ${what} (${reasonOf(error)}). Try again; if it lasts, whoever runs this bot can run aplus doctor.`,
    'unavailable',
  );

async function isAdmin(client: Client, { user: id, team }: Origin): Promise<boolean> {
  try {
    const { user } = await retrying(RETRY.anyFault, () => client.users.info({ user: id }));
    // In a shared channel, the other organization's admins are not managers here, and `is_stranger` does not tell them.
    const ours = user?.team_id === team || user?.enterprise_user?.teams?.includes(team) === true;
    return ours && Boolean(user?.is_admin || user?.is_owner);
  } catch (error) {
    throw unknown('whether you are an admin', error);
  }
}

async function mayPost(client: Client, id: string): Promise<boolean> {
  try {
    const { channel, response_metadata } = await retrying(RETRY.anyFault, () =>
      client.conversations.info({ channel: id }),
    );
    const open = channel?.is_channel && !channel.is_private && response_metadata?.scopes?.includes('chat:write.public');
    return !channel?.is_archived && Boolean(channel?.is_member || channel?.is_im || open);
  } catch (error) {
    // A group DM needs a scope that the app does not ask for.
    if (isClosed(error) || codeOf(error) === 'missing_scope') return false;
    throw unknown('whether I may post here', error);
  }
}

async function groupOf(client: Client, id: string): Promise<Mention> {
  // An app that was installed without usergroups:read can still ping a group, though it cannot name it.
  const listing = await retrying(RETRY.anyFault, () => client.usergroups.list({})).catch(() => undefined);
  if (!listing) return { name: 'a user group' };
  const group = listing.usergroups?.find((each) => each.id === id);
  if (group) return { name: `@${group.handle}` };
  return {
    name: 'a missing user group',
    problem: 'This workspace has no such active user group, so no one would be pinged.',
  };
}

async function sendDirect(client: Client, user: string, text: string): Promise<void> {
  try {
    const channel = await retrying(RETRY.anyFault, () => openDirect(client, user));
    await retrying(RETRY.serverError, () => client.chat.postMessage({ channel, text }));
  } catch (error) {
    if (!isClosed(error) && codeOf(error) !== 'missing_scope') throw unknown('that it took a direct message', error);
    throw new UserError(
      `Your direct messages are shut to Aplus (${reasonOf(error)}), so nothing was set. Whoever runs this bot can run aplus doctor.`,
      'forbidden',
    );
  }
}

export function scopeOf(client: Client, origin: Origin, ephemeral = false): Scope {
  const direct = isDirect(origin);
  return {
    platform: 'slack',
    space: direct ? `slack:dm:${origin.user}` : `slack:${origin.team}`,
    channel: `slack:${origin.channel}`,
    user: `slack:${origin.user}`,
    thread: origin.thread ?? origin.parent,
    private: direct || ephemeral,
    isManager: async () => direct || isAdmin(client, origin),
    canPost: () => mayPost(client, origin.channel),
    mentionOf: (id) => groupOf(client, id),
    sendDirect: (text) => sendDirect(client, origin.user, text),
  };
}
