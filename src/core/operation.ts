import type { z } from 'zod';
import type { IsoDate } from '../lib/dates.ts';
import type { ReadOptions } from '../market/provider.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Result } from '../tools/results.ts';
import type { Scope } from './scope.ts';
import type { Services } from './services.ts';

/** A file that came with the command. It is fetched only when read, and refused past `maxBytes`. */
export interface Upload {
  name: string;
  read(maxBytes: number): Promise<Uint8Array>;
}

/** Bound to each call in code. None of it is among a tool's arguments, so the model cannot change it. */
export interface Context extends ReadOptions {
  services: Services;
  scope: Scope;
  /** The criteria in force for this caller, here. */
  settings: Settings;
  /** What the user typed. */
  said: string;
  upload?: Upload;
  /** The commands that the caller can type, such as `/score`. */
  commands?: readonly string[];
  /** Set where the surface can show unfinished work. A slow tool passes a function that gives its result so far. */
  draft?: (soFar: () => Result | undefined) => void;
}

export interface ToolOutput<R extends Result = Result> {
  /** Cards, JSON and the facts for the model are all made from it. */
  result: R;
  /** The past date that the call itself asked for. */
  asOf?: IsoDate;
}

export interface Tool<A = unknown, R extends Result = Result> {
  name: string;
  description: string;
  /** An object with every property required, and nullable where optional, as strict function calling demands. */
  schema: z.ZodType<A>;
  /** A tool that is not offered cannot be called either. */
  offered?(scope: Scope): boolean;
  /** Throws a UserError for anything that the user or the model can mend. */
  run(args: A, context: Context): Promise<ToolOutput<R>>;
}
