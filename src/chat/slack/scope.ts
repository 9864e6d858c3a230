import { UserError } from '../../lib/errors.ts';
import type { Scope } from '../../lib/scope.ts';
import { type Client, codeOf, isClosed, RETRY, reasonOf, retrying } from './api.ts';
import { isDirect, type Origin } from './reply-target.ts';

const unknown = (what: string, error: unknown): UserError =>
  new UserError(
    `Slack did not say ${what} (${reasonOf(error)}). Try again; if it lasts, whoever runs this bot can run aplus doctor.`,
    'unavailable',
  );

async function isAdmin(client: Client, id: string): Promise<boolean> {
  try {
    const { user } = await retrying(RETRY.anyFault, () => client.users.info({ user: id }));
    // In a channel shared between organizations, the other organization's admins are not managers here.
    return !user?.is_stranger && Boolean(user?.is_admin || user?.is_owner);
  } catch (error) {
    throw unknown('whether you are an admin', error);
  }
}

async function isMember(client: Client, id: string): Promise<boolean> {
  try {
    const { channel } = await retrying(RETRY.anyFault, () => client.conversations.info({ channel: id }));
    return !channel?.is_archived && Boolean(channel?.is_member || channel?.is_im);
  } catch (error) {
    // A group DM needs a scope that the app does not ask for.
    if (isClosed(error) || codeOf(error) === 'missing_scope') return false;
    throw unknown('whether I may post here', error);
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
    isManager: async () => direct || isAdmin(client, origin.user),
    canPost: () => isMember(client, origin.channel),
  };
}
