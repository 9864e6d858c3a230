/** A message as its readers now see it, after any edits. */
export interface Seen {
  /** All its words, with the platform's markup and escapes undone. */
  text: string;
  /** What a phone showed when it was posted. */
  notification: string;
  /** Ephemeral, or in a direct message. */
  private: boolean;
  buttons: string[];
  /** The labels of its menu's options. */
  options: string[];
  /** Whether it shows a table, drawn or native. Its cells are part of `text`. */
  table: boolean;
  /** The chart that shows with it. */
  picture?: Buffer;
  /** Whom it pinged, and which of its text became a link. */
  pings: string[];
  links: string[];
  /** Its text after each post or edit, oldest first. */
  history: string[];
}

/** A file that a user attaches. `size` and `url` replace what the platform would say of it. */
interface Attachment {
  name: string;
  data: string | Buffer;
  size?: number;
  url?: string;
}

export interface From {
  /** Short names: the driver makes the platform's ids from them. The defaults are ann, general and main. */
  user?: string;
  channel?: string;
  space?: string;
  manager?: boolean;
  /** Delivers the very same event this many times. */
  times?: number;
  /** On a message; on Discord, also as a command's `file` option. */
  files?: Attachment[];
}

/** What one event brought about. */
export interface Exchange {
  acknowledged(): boolean;
  /** The messages that stand, without deleted ones. */
  messages(): Seen[];
}

/** A platform's fake, worked as a user would work the real thing. Each method returns once the event is sent. */
export interface Driver {
  /** The settings that point the app at this fake. */
  env: Record<string, string>;
  /** Resolves when the bot is connected and can take events, also after a drop. */
  ready(): Promise<void>;
  /** `name` may hold a subcommand: `command('watch add', { symbols: 'AAPL' })`. */
  command(name: string, options?: Record<string, string | number | boolean>, from?: From): Promise<Exchange>;
  /** Presses the button, or chooses the menu's option, that has this label. */
  press(message: Seen, label: string, from?: From): Promise<Exchange>;
  mention(text: string, from?: From): Promise<Exchange>;
  direct(text: string, from?: From): Promise<Exchange>;
  /** What the bot posted in a channel on its own. */
  posts(channel?: string): Seen[];
  /** The name of each attachment that the bot asked for. */
  downloads: string[];
  /** The files other than pictures that the bot sent, and whether one user alone can see each. */
  documents(): { name: string; text: string; onlyFor?: string }[];
  /** A role or group, as the value of a `mention` option, and as it shows in `pings`. */
  group: { option: string; ping: string };
  /** One that would ping no one, as the value of a `mention` option. */
  silentGroup: string;
  /** Adds the bot to a new server, or invites it to a channel of a workspace. */
  addBot(from: From): Promise<void>;
  /** From now on the bot may not post or upload there; `false` undoes it. */
  forbid(channel: string, forbidden?: boolean): void;
  removeBot(space?: string): Promise<void>;
  dropConnection(): void;
  /**
   * Spoils the next `count` calls that send or edit a message. `lost-reply` does the work, then cuts the connection;
   * `bad-message` refuses what the message holds.
   */
  failNext(how: 429 | 500 | 'garbage' | 'hang' | 'lost-reply' | 'bad-message', count?: number): void;
  /** Answers the next `count` calls that send or edit a message with this HTTP status, and none of the vendor's codes. */
  failNextWith(status: number, count?: number): void;
  /** Makes the next acknowledgement fail. */
  failNextAcknowledgement(): void;
  /** Each breach of the vendor's rules, which the fake also refused as the vendor would. */
  violations: string[];
  close(): Promise<void>;
}
