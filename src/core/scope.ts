import { UserError } from '../lib/errors.ts';

type Platform = 'discord' | 'slack' | 'terminal' | 'rest' | 'mcp';

/** A role or group, as the platform knows it now. */
export interface Mention {
  /** As members see it, such as `@analysts`. */
  name: string;
  /** Why it would ping no one, and what to do about that. */
  problem?: string;
}

/** Who asks, and where. Adapters build it from the platform's event; neither users nor the model can set it. */
export interface Scope {
  platform: Platform;
  /** A server, a workspace, a user's DMs or the terminal. Like `channel` and `user`, it starts with the platform. */
  space: string;
  channel: string;
  user: string;
  /** Tells conversations in one channel apart. */
  thread?: string;
  /** The platform's id for the message or the interaction that asks. */
  message?: string;
  /** For a reply to a card, the `message` that the card answered. */
  repliesTo?: string;
  /** Only the caller sees the reply. */
  private: boolean;
  /** Whether the caller may change the space's settings. Some platforms need a call to find out. */
  isManager(): Promise<boolean>;
  /** Whether the bot may post in the channel on its own. */
  canPost(): Promise<boolean>;
  /** The bot is not a member here. The caller installed it for their own account, and brought it along. */
  visiting?: boolean;
  /** Looks up a role or group by its id, on a platform that has them. */
  mentionOf?(id: string): Promise<Mention>;
  /** Sends the caller a line by direct message. It throws a UserError where they take none. */
  sendDirect?(text: string): Promise<void>;
}

export const TERMINAL: Scope = {
  platform: 'terminal',
  space: 'terminal',
  channel: 'terminal',
  user: 'terminal',
  private: true,
  isManager: async () => true,
  canPost: async () => true,
};

/** Where a subscription's messages go, and who asked for them. */
export type Target = Pick<Scope, 'channel' | 'space' | 'user'>;

/**
 * Where the caller is told things in private. On Discord and Slack that is `PLATFORM:dm:USER`, which the adapter turns
 * into a direct message. Elsewhere it is the caller's own channel.
 */
export function memberTarget({ platform, channel, space, user }: Target & Pick<Scope, 'platform'>): Target {
  if (platform !== 'discord' && platform !== 'slack') return { channel, space, user };
  const direct = user.replace(':', ':dm:');
  return { channel: direct, space: direct, user };
}

/** The platform's id of the member whose direct messages a channel's name stands for, if it does. */
export const memberOf = (channel: string): string | undefined => /^\w+:dm:(.+)$/.exec(channel)?.[1];

const MANAGERS: Readonly<Partial<Record<Platform, string>>> = {
  discord: 'someone with the Manage Channels permission',
  slack: 'a workspace admin',
};

/** Guards what belongs to a channel or a server. */
export function requireMembership({ visiting }: Scope): void {
  if (!visiting) return;
  throw new UserError(
    'Aplus is here through your account and cannot post on its own, so this place has no watchlist, alerts or shared criteria. Have Aplus added to a server, or use them in a direct message with it.',
    'forbidden',
  );
}

export async function requireManager(scope: Scope, what: string): Promise<void> {
  requireMembership(scope);
  if (!(await scope.isManager()))
    throw new UserError(`Only ${MANAGERS[scope.platform] ?? 'a manager'} can ${what}.`, 'forbidden');
}
