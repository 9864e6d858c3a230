import { COMMANDS } from '../../../commands/index.ts';
import { type App, openApp } from '../../app.ts';
import { type Config, loadConfig } from '../../config.ts';
import { TERMINAL } from '../../core/scope.ts';
import { didYouMean } from '../../input/spelling.ts';
import { parseDate, reading } from '../../input/values.ts';
import { dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted } from '../../lib/format.ts';
import { createLog } from '../../runtime/log.ts';
import { packageVersion } from '../../runtime/paths.ts';
import { requestOf } from '../chat/chat.ts';
import { findCommand } from '../chat/invocation.ts';
import { commandMeantBy } from '../chat/synonyms.ts';
import { printable } from '../terminal/render.ts';
import { TerminalReply } from '../terminal/reply.ts';
import { withDotEnv } from './dot-env.ts';
import type { Program, Run } from './program.ts';
import { helpOn, PROGRAMS, USAGE } from './programs.ts';

function parseFlags(argv: readonly string[]): Pick<Run, 'words' | 'json' | 'asOf'> {
  const words = argv.flatMap((word) => {
    const [flag, date] = /^--as[-_]of(?:=(.*))?$/is.exec(word) ?? [];
    if (flag) return date === undefined ? ['--as-of'] : ['--as-of', date];
    return [/^--json$/i.test(word) ? '--json' : word];
  });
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

function print({ stdout }: Run, text: string): number {
  stdout.write(text);
  return 0;
}

async function dispatch(call: Run): Promise<number> {
  const [typed, ...rest] = call.words;
  if (typed === undefined) return (await import('./serve.ts')).run(call);
  const name = typed.toLowerCase();
  if (name === '--version' || name === '-v') return print(call, `${packageVersion()}\n`);
  const wantsHelp = call.words.some((word) => word === '--help' || word === '-h');
  const help = name === 'help' ? helpOn(rest[0]?.toLowerCase() ?? '') : wantsHelp && helpOn(name);
  if (help) return print(call, help);
  const program = PROGRAMS.get(name);
  if (program) return (await program.load()).run({ ...call, words: rest });
  // The whole command may come as one quoted word.
  const [command = ''] = name.trim().split(/\s/);
  if (findCommand(command) ?? commandMeantBy(command))
    return chatOnce(wantsHelp ? { ...call, words: ['help', command, ...rest.slice(0, -1).slice(0, 1)] } : call);
  if (wantsHelp) return print(call, USAGE);
  const known = [...COMMANDS.map((each) => each.name), ...PROGRAMS.keys()];
  const hint = didYouMean(command.replace(/^\//, ''), known, 'aplus ');
  throw new UserError(`${quoted(typed)} is not a command.${hint || ' aplus --help lists them.'}`);
}

/** A server logs each request. Other runs have a user watching, so they log only problems. */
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
