import type { Card } from '../../core/card.ts';
import type { UserError } from '../../lib/errors.ts';
import type { Answer, Reply } from '../chat/chat.ts';
import { answerJson } from '../chat/chat.ts';
import { paint, printable, renderAnalysis, renderCard, screenOf, styled } from './render.ts';

export interface Streams {
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
}

/** Cards go to stdout, and progress and errors to stderr. */
export class TerminalReply implements Reply {
  failed: boolean = false;
  readonly #streams: Streams;
  readonly #json: boolean;
  #printed: Card | undefined;
  #progressShown: boolean = false;

  constructor(streams: Streams, json: boolean) {
    this.#streams = streams;
    this.#json = json;
  }

  progress(text: string): void {
    const { stderr } = this.#streams;
    if (!stderr.isTTY) return;
    const screen = screenOf(stderr);
    stderr.write(`\r\x1b[K${paint(screen, `${printable(text)}…`.slice(0, screen.columns - 1), 'dim')}`);
    this.#progressShown = true;
  }

  #clearProgress(): void {
    if (this.#progressShown) this.#streams.stderr.write('\r\x1b[K');
    this.#progressShown = false;
  }

  /** A terminal cannot edit what it has printed, so a card that comes again adds only what is new. */
  #textOf(card: Card): string {
    const screen = screenOf(this.#streams.stdout);
    const earlier = this.#printed;
    if (earlier?.sections !== card.sections) return `${earlier ? '\n' : ''}${renderCard(card, screen)}\n`;
    const notes = card.footer
      .filter((line) => !earlier.footer.includes(line))
      .map((line) => `${paint(screen, line, 'dim')}\n`);
    return (card.analysis ? `\n${renderAnalysis(card.analysis, screen)}\n` : '') + notes.join('');
  }

  async show(answer: Answer): Promise<void> {
    const { card, operation, result, final } = answer;
    this.#clearProgress();
    if (!this.#json) this.#streams.stdout.write((result && operation?.file?.(result).text) ?? this.#textOf(card));
    else if (final) this.#streams.stdout.write(`${JSON.stringify(await answerJson(answer), null, 2)}\n`);
    this.#printed = card;
    if (!final) this.progress('The model is writing its analysis');
  }

  async fail(error: UserError): Promise<void> {
    this.#clearProgress();
    this.failed = true;
    const { stderr } = this.#streams;
    stderr.write(`${styled(screenOf(stderr), error.message, 'red').join('\n')}\n`);
  }
}
