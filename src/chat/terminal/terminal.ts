import { createInterface } from 'node:readline/promises';
import { TERMINAL } from '../../scope.ts';
import { type Chat, requestOf } from '../chat.ts';
import { findCommand } from '../invocation.ts';
import { complete } from './complete.ts';
import { paint, screenOf } from './render.ts';
import { type Streams, TerminalReply } from './reply.ts';

/** A line is a command if it starts like one, and a question if not. */
const commandOf = (line: string): string =>
  line.startsWith('/') || findCommand(line.split(/\s/)[0] ?? '') ? line : `/ask ${line}`;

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
    stdout.write(`${paint(screen, 'Aplus', 'bold')} grades stocks, ETFs and crypto from A+ to F.\n`);
    stdout.write('Try /score AAPL or /discover crypto. /help lists the commands, Tab completes, and /quit leaves.\n\n');
    lines.prompt();
  }
  let allWorked = true;
  for await (const typed of lines) {
    const line = typed.replace(/^\ufeff/, '').trim();
    if (/^\/?(quit|exit)$/i.test(line)) break;
    if (line) {
      const reply = new TerminalReply(streams, json);
      await chat.run(requestOf(commandOf(line), TERMINAL), reply);
      allWorked &&= !reply.failed;
      if (!json) stdout.write('\n');
    }
    if (interactive && open) lines.prompt();
  }
  lines.close();
  return interactive || allWorked;
}
