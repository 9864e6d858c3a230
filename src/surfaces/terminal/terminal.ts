import { createInterface } from 'node:readline/promises';
import { TERMINAL } from '../../core/scope.ts';
import { type Chat, requestOf } from '../chat/chat.ts';
import { findCommand } from '../chat/invocation.ts';
import { messageCommand } from '../chat/messages.ts';
import { complete } from './complete.ts';
import { paint, screenOf, styled } from './render.ts';
import { type Streams, TerminalReply } from './reply.ts';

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
