import type { App } from '../../app.ts';
import type { Config } from '../../config.ts';
import type { IsoDate } from '../../lib/dates.ts';
import type { Streams } from '../terminal/reply.ts';

/** What one run of `aplus` was given. */
export interface Run extends Streams {
  /** The words after the program's name, less `--json` and `--as-of`. */
  words: string[];
  json: boolean;
  asOf?: IsoDate;
  config(): Config;
  /** Opens the database and the providers, once. They are closed when the run ends. */
  app(): Promise<App>;
}

/** A subcommand that only the command line has. It returns the exit code. */
export type Program = (run: Run) => Promise<number>;
