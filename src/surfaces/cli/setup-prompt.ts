import { createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { UserError } from '../../lib/errors.ts';
import { listed } from '../../lib/format.ts';
import { paint, printable, renderDiagnostic, screenOf } from '../terminal/render.ts';

const INTERRUPTED = 130;

/** Asks questions on a terminal, or reads one answer from each piped line. */
export class Prompt {
  readonly #stdout: NodeJS.WriteStream;
  readonly #isTerminal: boolean;
  readonly #reader: Interface;
  readonly #lines: AsyncIterator<string>;
  /** Typing shows only at a question that is no secret, so a token pasted early stays hidden too. */
  #echoes: boolean = false;
  #ended: boolean = false;

  constructor(stdin: NodeJS.ReadStream, stdout: NodeJS.WriteStream) {
    this.#stdout = stdout;
    this.#isTerminal = Boolean(stdin.isTTY);
    const output = new Writable({
      write: (chunk: Buffer, _encoding, done): void => {
        if (this.#echoes) stdout.write(chunk);
        done();
      },
    });
    Object.defineProperty(output, 'columns', { get: () => stdout.columns });
    this.#reader = createInterface({ input: stdin, output, terminal: this.#isTerminal, historySize: 0 });
    this.#lines = this.#reader[Symbol.asyncIterator]();
    this.#reader.on('line', () => {
      this.#echoes = false;
    });
    this.#reader.on('close', () => {
      this.#ended = true;
    });
    this.#reader.on('SIGINT', this.#interrupt);
    process.on('SIGINT', this.#interrupt);
  }

  /** This exits at once, since a check in progress could hold the process for a minute. */
  readonly #interrupt = (): void => {
    this.close();
    this.say('\nStopped. Nothing was written.');
    process.exit(INTERRUPTED);
  };

  close(): void {
    process.off('SIGINT', this.#interrupt);
    this.#reader.close();
  }

  say(text: string): void {
    this.#stdout.write(`${printable(text)}\n`);
  }

  heading(text: string): void {
    this.#stdout.write(`\n${paint(screenOf(this.#stdout), text, 'bold')}\n`);
  }

  report(diagnostic: Diagnostic): void {
    this.#stdout.write(renderDiagnostic(diagnostic, screenOf(this.#stdout)));
  }

  async ask(question: string, secret: boolean = false): Promise<string> {
    const text = `${printable(question)}: `;
    const echoes = this.#isTerminal && !secret && !this.#ended;
    this.#echoes = echoes;
    if (echoes) {
      this.#reader.setPrompt(text);
      this.#reader.prompt(true);
    } else {
      this.#stdout.write(text);
    }
    const line = await this.#lines.next();
    // The echo of Enter ends the line, unless the answer was hidden or came before its question.
    if (!echoes || this.#echoes) this.#stdout.write('\n');
    this.#echoes = false;
    if (line.done) throw new UserError('The answers ended before the last question. Nothing was written.');
    return line.value.trim();
  }

  /** The start of a choice is enough, and Enter picks `usual`. */
  async choose<T extends string>(question: string, choices: readonly T[], usual: T): Promise<T> {
    for (;;) {
      const answer = (await this.ask(`${question} (${choices.join(', ')}) [${usual}]`)).toLowerCase();
      const choice = answer ? choices.find((each) => each.startsWith(answer)) : usual;
      if (choice) return choice;
      this.report({ status: 'fail', text: `Answer ${listed(choices, 'or')}.` });
    }
  }
}
