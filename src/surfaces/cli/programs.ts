import { COMMANDS } from '../../../commands/index.ts';
import { capitalized } from '../../lib/format.ts';
import type { Program } from './program.ts';

interface Entry {
  /** What follows the name. */
  takes: string;
  does: string;
  /** What `aplus NAME --help` adds. */
  more: readonly string[];
  load(): Promise<{ run: Program }>;
}

const REPLACE = '--replace  overwrite a database that holds watchlists, criteria or portfolios';

/** Each is loaded only when it is run. */
export const PROGRAMS: ReadonlyMap<string, Entry> = new Map(
  Object.entries({
    setup: {
      takes: '',
      does: 'ask for tokens and keys, check them, and write .env',
      more: ['It keeps the other lines of .env. Answers can be piped, one on each line.'],
      load: () => import('./setup.ts'),
    },
    grade: {
      takes: 'FILE',
      does: 'grade the figures in a JSON file',
      more: [
        'FILE is - for standard input. It holds, for example:',
        '{"symbol": "MYFUND", "asset_type": "etf",',
        ' "fundamental_data": {"expense_ratio": 0.05, "aum": 5e9, "history_years": 5}}',
      ],
      load: () => import('./grade.ts'),
    },
    export: {
      takes: 'TYPE',
      does: 'print every graded asset, as CSV',
      more: ['TYPE is an asset type, such as stock, or all.'],
      load: () => import('./export.ts'),
    },
    monitor: {
      takes: '--once',
      does: 'check every watchlist, and send the alerts',
      more: ["The alerts of the terminal's list are printed. A running bot checks on its own schedule."],
      load: () => import('./monitor.ts'),
    },
    doctor: {
      takes: '',
      does: 'check the set-up, and say how to mend it',
      more: [
        '--lists        also ask the providers for every symbol in the built-in lists',
        '--all          also make the calls that spend a scarce daily allowance',
        '--report FILE  also write a file for a bug report, with no token, key or holding',
      ],
      load: () => import('./doctor.ts'),
    },
    eval: {
      takes: '',
      does: 'try the model on a set of questions',
      more: ['It uses the built-in figures and an empty database, and makes about 40 calls to the model.'],
      load: () => import('./eval.ts'),
    },
    mcp: {
      takes: '',
      does: 'serve your own assistant over MCP, on standard input and output',
      more: [
        "--portfolio  let it read the terminal's portfolio",
        '--write      let it change the watchlist, alerts and criteria, and with --portfolio the portfolio',
      ],
      load: () => import('./mcp.ts'),
    },
    token: {
      takes: '',
      does: 'mint a token for the REST API and /mcp',
      more: [
        '--days N     how long it is valid',
        '--user NAME  whose it is: terminal, discord:USER_ID, slack:USER_ID or any name',
        "--portfolio  let it read that user's portfolio",
        '--write      let it change the watchlist, alerts and criteria, and with --portfolio the portfolio',
      ],
      load: () => import('./token.ts'),
    },
    backup: {
      takes: 'FILE',
      does: 'copy the database, also while it is in use',
      more: ['FILE must be new. It does not hold the portfolio key.'],
      load: async () => ({ run: (await import('./copying.ts')).runBackup }),
    },
    restore: {
      takes: 'FILE',
      does: 'fill the database from a backup',
      more: ['Stop the bot first.', REPLACE],
      load: async () => ({ run: (await import('./copying.ts')).runRestore }),
    },
    key: {
      takes: 'reset',
      does: 'go on after the portfolio key is lost',
      more: [
        'It accepts the present key, or makes one if the key file is missing or empty. Nothing is deleted.',
        'aplus key recover FILE  opens the locked portfolios again, with the earlier key in FILE',
      ],
      load: () => import('./key.ts'),
    },
    move: {
      takes: 'URL',
      does: 'copy the database to PostgreSQL',
      more: ['URL is postgres://USER:PASSWORD@HOST/DATABASE. Stop the bot first.', REPLACE],
      load: async () => ({ run: (await import('./copying.ts')).runMove }),
    },
  }),
);

const row = (call: string, does: string): string => `  aplus ${call.padEnd(16)}${does}`;

export const USAGE: string = `Usage: aplus [COMMAND] [--json] [--as-of YYYY-MM-DD]

${row('', 'serve Discord, Slack and REST; with none set up, open the terminal chat')}
${row('score AAPL', 'run any chat command once')}
${[...PROGRAMS].map(([name, { takes, does }]) => row(`${name} ${takes}`, does)).join('\n')}

Chat commands: ${COMMANDS.map(({ name }) => name).join(', ')}.
aplus COMMAND --help says more. Settings come from the environment or from .env.
`;

export function helpOn(name: string): string | undefined {
  const program = PROGRAMS.get(name);
  return (
    program &&
    `${[`Usage: aplus ${name} ${program.takes}`.trimEnd(), '', `${capitalized(program.does)}.`, ...program.more].join('\n')}\n`
  );
}
