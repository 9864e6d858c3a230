import { type App, openApp } from '../app.ts';
import { requestOf } from '../chat/chat.ts';
import { printable } from '../chat/terminal/render.ts';
import { TerminalReply } from '../chat/terminal/reply.ts';
import { type Config, loadConfig } from '../config.ts';
import { withDotEnv } from '../dot-env.ts';
import { parseDate, reading } from '../input/values.ts';
import { createLog } from '../log.ts';
import { packageVersion } from '../paths.ts';
import { TERMINAL } from '../scope.ts';
import { dateOf } from '../scoring/dates.ts';
import { UserError } from '../scoring/errors.ts';
import type { Program, Run } from './program.ts';

/** Each is loaded only when it is run. */
const PROGRAMS: ReadonlyMap<string, { usage: string; load(): Promise<{ run: Program }> }> = new Map([
  ['grade', { usage: 'grade FILE      grade the figures in a JSON file', load: () => import('./grade.ts') }],
  ['export', { usage: 'export TYPE     every graded asset, as CSV', load: () => import('./export.ts') }],
  [
    'monitor',
    { usage: 'monitor --once  check every watchlist, and send the alerts', load: () => import('./monitor.ts') },
  ],
  ['doctor', { usage: 'doctor          check the set-up, and say how to mend it', load: () => import('./doctor.ts') }],
  ['token', { usage: 'token           mint a token for the REST API', load: () => import('./token.ts') }],
  [
    'backup',
    { usage: 'backup FILE     copy the database, also while it is in use', load: () => import('./backup.ts') },
  ],
  ['restore', { usage: 'restore FILE    fill the database from a backup', load: () => import('./restore.ts') }],
  ['move', { usage: 'move URL        copy the database to PostgreSQL', load: () => import('./move.ts') }],
]);

const USAGE: string = `Usage: aplus [COMMAND] [--json] [--as-of YYYY-MM-DD]

  aplus                 serve Discord, Slack and REST; with none set up, open the terminal chat
  aplus score AAPL      run any chat command once; aplus help lists them
${[...PROGRAMS.values()].map(({ usage }) => `  aplus ${usage}`).join('\n')}

Settings come from the environment or from .env.
`;

function parseFlags(argv: readonly string[]): Pick<Run, 'words' | 'json' | 'asOf'> {
  const words = argv.flatMap((word) =>
    word.startsWith('--as-of=') ? ['--as-of', word.slice('--as-of='.length)] : [word],
  );
  const at = words.indexOf('--as-of');
  const asOf = at < 0 ? undefined : reading('--as-of', () => parseDate(words.splice(at, 2)[1] ?? ''));
  if (asOf && asOf > dateOf(Date.now())) throw new UserError(`--as-of: ${asOf} is in the future.`);
  return { words: words.filter((word) => word !== '--json'), json: words.includes('--json'), asOf };
}

/** Puts back the quotes that the shell took off. */
function commandLine([name = '', ...words]: readonly string[]): string {
  if (name.replace('/', '') === 'ask') return [name, ...words].join(' ');
  return [
    name,
    ...words.map((word) =>
      /\s/.test(word) && !/["\n]/.test(word) ? word.replace(/^([\w-]+=)?(.*)$/, '$1"$2"') : word,
    ),
  ].join(' ');
}

const chatOnce: Program = async (call) => {
  const request = requestOf(commandLine(call.words), TERMINAL);
  if (request.invocation instanceof UserError) throw request.invocation;
  const reply = new TerminalReply(call, call.json);
  await (await call.app()).chat.run(request, reply);
  return reply.failed ? 1 : 0;
};

async function dispatch(call: Run): Promise<number> {
  const [name, ...rest] = call.words;
  if (name === undefined) return (await import('./serve.ts')).run(call);
  const program = PROGRAMS.get(name);
  const wantsHelp = call.words.some((word) => word === '--help' || word === '-h');
  if (wantsHelp && !program && rest.length > 0) return chatOnce({ ...call, words: ['help', name] });
  if (wantsHelp || name === '--version' || name === '-v') {
    call.stdout.write(wantsHelp ? USAGE : `${packageVersion()}\n`);
    return 0;
  }
  return program ? (await program.load()).run({ ...call, words: rest }) : chatOnce(call);
}

/** A server logs each request. Anything else has someone watching, and logs only trouble. */
function open({ config, words, asOf }: Run): Promise<App> {
  const { DISCOVERY_LOG_LEVEL, serves, secrets } = config();
  const log = createLog(DISCOVERY_LOG_LEVEL ?? (serves && words.length === 0 ? 'info' : 'warn'), secrets);
  return openApp(config(), { asOf, log });
}

export async function main(argv: readonly string[]): Promise<number> {
  const { stdout, stderr } = process;
  let config: Config | undefined;
  let opening: Promise<App> | undefined;
  try {
    const flags = parseFlags(argv);
    const call: Run = {
      ...flags,
      stdout,
      stderr,
      config: () => (config ??= loadConfig(withDotEnv(process.env, process.cwd()))),
      app: () => (opening ??= open(call)),
    };
    return await dispatch(call);
  } catch (error) {
    const message =
      error instanceof UserError ? error.message : `Aplus failed: ${error instanceof Error ? error.message : error}`;
    stderr.write(`${printable(message)}\n`);
    return 1;
  } finally {
    await opening?.then(
      (app) => app.close(),
      () => undefined,
    );
  }
}
