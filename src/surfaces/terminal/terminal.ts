import { createInterface } from 'node:readline/promises';
import { COMMANDS } from '../../../commands/index.ts';
import { optionsOf } from '../../core/command.ts';
import { TERMINAL } from '../../core/scope.ts';
import { TOPICS } from '../../features/help/help.ts';
import type { Market } from '../../market/market.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import { type Chat, requestOf } from '../chat/chat.ts';
import { findCommand } from '../chat/invocation.ts';
import { messageCommand } from '../chat/messages.ts';
import { paint, screenOf, styled } from './render.ts';
import { type Streams, TerminalReply } from './reply.ts';

const CRITERIA: readonly string[] = [
  ...new Set(ASSET_TYPES.flatMap((type) => Object.keys(type.criteria))),
  ...PREFERENCES,
];

async function candidates(market: Market, earlier: readonly string[], word: string): Promise<string[]> {
  const [name, second = ''] = earlier;
  if (name === undefined)
    return COMMANDS.map((command) => `${word === '' || word.startsWith('/') ? '/' : ''}${command.name} `);
  const command = findCommand(name);
  if (!command) return [];
  if (command.name === 'help')
    return earlier.length > 1 ? [] : [...COMMANDS.map((each) => each.name), ...TOPICS].map((topic) => `${topic} `);
  const action = command.actions.find((each) => each.name === '' || each.name === second.toLowerCase());
  if (!action) return command.actions.map((each) => `${each.name} `);
  // Every reply in the terminal is private already.
  const options = optionsOf(action).filter((option) => option.name !== 'private');
  const named = options.flatMap(({ name, kind, choices, position, complete: goOn }) => {
    if (goOn && word.startsWith(`${name}=`))
      return goOn(word.slice(name.length + 1), second).map((each) => `${name}=${each}`);
    // A condition needs no `where=` before it.
    if (goOn && name === 'where' && word !== '') return goOn(word, second);
    if (kind === 'criteria') return CRITERIA.map((criterion) => `${criterion}=`);
    if (position) return choices?.map((choice) => `${choice} `) ?? [];
    const values = word.includes('=') ? (choices ?? (kind === 'flag' ? ['true', 'false'] : [])) : [];
    return values.length > 0 ? values.map((value) => `${name}=${value} `) : [`${name}=`];
  });
  const isFirst = earlier.length === (action.name ? 2 : 1);
  const takesSymbol = options.some(
    ({ kind, position }) => position && (kind === 'symbols' || (kind === 'symbol' && isFirst)),
  );
  if (!takesSymbol || word.includes('=')) return named;
  return [...(await market.suggest(word)).map(({ symbol }) => `${symbol} `), ...(isFirst ? [] : named)];
}

/** What could finish the last word of `line`, and that word, as readline wants them. */
export async function complete(market: Market, line: string): Promise<[string[], string]> {
  const words = line.trimStart().split(/\s+/);
  const word = words.pop() ?? '';
  // readline replaces the word only with what starts as it does, so the typed letters keep their case.
  const found = (await candidates(market, words, word))
    .filter((each) => each.toLowerCase().startsWith(word.toLowerCase()))
    .map((each) => word + (/[a-z]$/.test(word) ? each.toLowerCase() : each).slice(word.length));
  return [[...new Set(found)], word];
}

const GREETING = `Aplus grades stocks, ETFs and crypto from A+ to F.
Try /score AAPL or /discover crypto. /help lists the commands, Tab completes, and /quit leaves.`;

/** A line is a command if it starts like one. A ticker alone, in capitals or after `$`, is scored. The rest are messages. */
function commandOf(line: string): string {
  if (line.startsWith('/') || findCommand(line.split(/\s/)[0] ?? '')) return line;
  return /^(\$[A-Za-z]{1,5}|[A-Z]{1,5})(\.[A-Z]{1,2})?$/.test(line) ? `/score ${line}` : messageCommand(line);
}

/** Answers lines until the input ends. Returns false if a piped line failed, for the exit code. */
export async function runTerminal(
  chat: Chat,
  stdin: NodeJS.ReadStream,
  streams: Streams,
  json: boolean,
): Promise<boolean> {
  const { stdout } = streams;
  const interactive = Boolean(stdin.isTTY) && !json;
  const screen = screenOf(stdout);
  const lines = createInterface({
    input: stdin,
    output: interactive ? stdout : undefined,
    prompt: paint(screen, 'aplus> ', 'bold', 'cyan'),
    completer: (line: string) => complete(chat.services.market, line),
  });
  let open = true;
  lines.on('close', () => {
    open = false;
  });
  if (interactive) {
    stdout.write(`${styled(screen, GREETING).join('\n')}\n\n`);
    lines.prompt();
  }
  // As in a shell, Ctrl-C drops a half-typed line. During a command it stops the program, as if there were no prompt.
  let busy = false;
  lines.on('SIGINT', () => {
    if (!busy && lines.line) {
      lines.write(null, { ctrl: true, name: 'e' });
      lines.write(null, { ctrl: true, name: 'u' });
      return;
    }
    lines.close();
    if (busy) process.kill(process.pid, 'SIGINT');
  });
  let allWorked = true;
  for await (const typed of lines) {
    const line = typed.replace(/^\ufeff/, '').trim();
    if (/^\/?(quit|exit)$/i.test(line)) break;
    if (line) {
      const reply = new TerminalReply(streams, json);
      busy = true;
      await chat.run({ ...requestOf(commandOf(line), TERMINAL), isMessage: !line.startsWith('/') }, reply);
      busy = false;
      allWorked &&= !reply.failed;
      if (!json) stdout.write('\n');
    }
    if (interactive && open) lines.prompt();
  }
  // Ctrl-C and Ctrl-D leave the cursor after the prompt.
  if (interactive && !open) stdout.write('\n');
  lines.close();
  return interactive || allWorked;
}
