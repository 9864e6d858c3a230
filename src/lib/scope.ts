import { UserError } from './errors.ts';

type Platform = 'discord' | 'slack' | 'terminal' | 'rest';

/** Who asks, and where. Adapters build it from the platform's event; neither users nor the model can set it. */
export interface Scope {
  platform: Platform;
  /** A server, a workspace, a user's DMs or the terminal. Like `channel` and `user`, it starts with the platform. */
  space: string;
  channel: string;
  user: string;
  /** Tells conversations in one channel apart. */
  thread?: string;
  /** Only the caller sees the reply. */
  private: boolean;
  /** Whether the caller may change the space's settings. Some platforms need a call to find out. */
  isManager(): Promise<boolean>;
  /** Whether the bot may post in the channel on its own. */
  canPost(): Promise<boolean>;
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

const MANAGERS: Readonly<Partial<Record<Platform, string>>> = {
  discord: 'someone with the Manage Channels permission',
  slack: 'a workspace admin',
};

export async function requireManager(scope: Scope, what: string): Promise<void> {
  if (!(await scope.isManager()))
    throw new UserError(`Only ${MANAGERS[scope.platform] ?? 'a manager'} can ${what}.`, 'forbidden');
}
