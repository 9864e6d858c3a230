import { type Card, errorCard, lines } from '../../core/card.ts';
import type { Upload } from '../../core/operation.ts';
import type { Scope } from '../../core/scope.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { databaseFailure, whyUnwritable } from '../../runtime/database-failure.ts';
import { yieldInOrder } from '../../runtime/event-loop.ts';
import type { ReplyTarget } from './adapter.ts';
import { type Answer, type Chat, type Reply, type Request, requestOf } from './chat.ts';
import { CONFIRMED } from './confirmation.ts';
import { PASTED_TABLE } from './download.ts';
import { messageCommand } from './messages.ts';
import { changesCard, isPageButton, Pager } from './pager.ts';
import { type Document, type Fits, type Page, type Picture, paginate } from './pages.ts';
import { Progress } from './progress.ts';

/** Slack redelivers an event for about five minutes. */
const CLAIM_MS = 3_600_000;

const SHEET = /\.(csv|tsv|txt|xlsx|ofx|qfx)$/i;
const IMPORT_WORDS: ReadonlySet<string> = new Set(
  'please can could you import this that these it my the attached file rows table portfolio holdings positions thanks'.split(
    ' ',
  ),
);

/** An import replaces the portfolio, so only an empty message or a plain request to import counts as one. */
function asksToImport(text: string): boolean {
  const words: string[] = text.toLowerCase().match(/[^\s,.!?]+/g) ?? [];
  return text.trim() === '' || (words.includes('import') && words.every((word) => IMPORT_WORDS.has(word)));
}

/** The request in a mention or a direct message. A spreadsheet in a direct message is imported with no command. */
export function messageRequest(text: string, scope: Scope, upload?: Upload): Request {
  const account = /\baccount=(?:["“„][^"“”]*["”“]|\S+)/i.exec(text)?.[0] ?? '';
  const imports =
    scope.private &&
    upload &&
    (upload.name === PASTED_TABLE || SHEET.test(upload.name)) &&
    asksToImport(text.replace(account, ''));
  return {
    ...requestOf(imports ? `/portfolio import ${account}`.trimEnd() : messageCommand(text), scope, upload),
    isMessage: !text.trim().startsWith('/'),
  };
}

/** A warning for one who sent a file, or its rows, in a message that others can read. */
export function exposureOf({ invocation, upload }: Request, sentIn: Scope): string | undefined {
  if (sentIn.private || invocation instanceof UserError) return undefined;
  const option = invocation.action.options.find(({ kind }) => kind === 'file');
  if (!option || !(upload || invocation.args.text(option.name))) return undefined;
  const what = upload && upload.name !== PASTED_TABLE ? 'the file that you posted' : 'the rows that you pasted';
  return `Others in the channel can see ${what}. Delete your message, and next time send me a direct message.`;
}

const warned = (card: Card, warning?: string): Card =>
  warning ? { ...card, sections: [{ rows: lines(warning) }, ...card.sections] } : card;

function documentOf({ operation, result }: Answer): Document | undefined {
  const file = result && operation?.file?.(result);
  return file && { name: file.name, data: Buffer.from(file.text) };
}

/** Sends the finished answer as an error would go: to the caller alone, leaving the public message as it is. */
const whispering = (target: ReplyTarget): ReplyTarget => ({
  progress: async () => undefined,
  show: async (page, final) => (final ? target.fail(page) : undefined),
  fail: (page) => target.fail(page),
});

/** The command ran but its answer was not sent. A user who was told that it failed might add a holding twice. */
class UnsentAnswer extends UserError {
  constructor() {
    super('The command ran, and any change that it made is saved. Look before you repeat it.', 'unavailable');
  }
}

/** Throws a `UserError` where the operator does not allow the bot to be used. */
export type Admit = (scope: Scope) => Promise<void>;

/** All that the chat platforms share. An adapter acknowledges an event and hands it over; no method here rejects. */
export class Messenger {
  readonly #chat: Chat;
  readonly #fits: Fits;
  readonly #pager: Pager;
  readonly #admit: Admit | undefined;

  constructor(chat: Chat, fits: Fits, admit?: Admit) {
    this.#admit = admit;
    this.#chat = chat;
    this.#fits = fits;
    this.#pager = new Pager(chat.services, fits);
  }

  /**
   * `event` is the platform's id for what happened. However often it arrives, and wherever, it is answered once.
   * A `warning` heads the answer, or the error.
   */
  command(event: string, request: Request, target: ReplyTarget, warning?: string): Promise<void> {
    return this.#once(event, request.scope, target, () =>
      this.#run({ ...request, scope: { ...request.scope, message: event } }, target, warning),
    );
  }

  /**
   * `scope` is as private as the pressed message. Where `changesCard(id)`, `target` must replace that message.
   * Otherwise it must answer the presser alone.
   */
  press(event: string, id: string, scope: Scope, target: ReplyTarget): Promise<void> {
    return this.#once(event, scope, target, async () => {
      if (isPageButton(id)) return target.show(await this.#pager.pageOf(id, scope), true);
      const inPlace = changesCard(id);
      const command = await this.#pager.commandOf(id);
      const confirmed = command.startsWith(CONFIRMED);
      const request = requestOf(
        confirmed ? command.slice(CONFIRMED.length) : command,
        inPlace ? scope : { ...scope, private: true },
      );
      if (request.invocation instanceof UserError) throw request.invocation;
      const wouldLeak = inPlace && request.scope.private && !scope.private;
      await this.#run({ ...request, confirmed }, wouldLeak ? whispering(target) : target);
    });
  }

  #unstoredPage(card: Card): Page {
    return paginate(card, [], this.#fits, () => 'p:')[0] as Page;
  }

  /** An error's message is ours and short, so the first page is all of it. */
  #errorPage(error: UserError, warning?: string): Page {
    const card = errorCard(error.message);
    const title = error instanceof UnsentAnswer ? 'The answer may not have reached you' : card.title;
    return this.#unstoredPage(warned({ ...card, title }, warning));
  }

  async firstPage(card: Card, scope: Scope): Promise<Page> {
    try {
      return await this.#pager.firstPage(card, scope.channel, scope.private ? scope.user : undefined);
    } catch (error) {
      const cause = whyUnwritable(error);
      if (!cause) throw error;
      return { ...this.#unstoredPage(warned(card, `Only this page can be shown, because ${cause}.`)), buttons: [] };
    }
  }

  #once(event: string, scope: Scope, target: ReplyTarget, work: () => Promise<void>): Promise<void> {
    const { store, log, now } = this.#chat.services;
    // A database that cannot be written must not silence the bot, so it risks answering twice instead.
    const take = (key: string, limit: number, keepMs: number): Promise<boolean> =>
      store.counters.take(key, limit, keepMs).catch((err: unknown) => {
        log.error({ err }, 'an event could not be recorded');
        return true;
      });
    const guarded = async (): Promise<void> => {
      await yieldInOrder();
      try {
        if (!(await take(`event:${scope.platform}:${event}`, 1, CLAIM_MS))) return;
        if (
          !(await take(`commands:${scope.user}:${Math.floor(now() / 60_000)}`, LIMITS.commandsPerUserMinute, 120_000))
        ) {
          throw new UserError(
            `That is over ${LIMITS.commandsPerUserMinute} commands in a minute. Wait a little, then try again.`,
          );
        }
        await this.#admit?.(scope);
        await work();
      } catch (error) {
        const failure = error instanceof UserError ? error : databaseFailure(error);
        if (!failure) throw error;
        await target.fail(this.#errorPage(failure));
      }
    };
    return guarded().catch((err: unknown) =>
      log.warn({ err, platform: scope.platform }, 'an event could not be answered'),
    );
  }

  async #draw({ operation, result }: Answer): Promise<Picture | undefined> {
    const { services } = this.#chat;
    try {
      return operation && result && (await (await import('./pictures.ts')).chartOf({ operation, result }, services));
    } catch (err) {
      services.log.warn({ err }, 'a chart could not be drawn');
      return undefined;
    }
  }

  async #run(request: Request, target: ReplyTarget, warning?: string): Promise<void> {
    const { scope } = request;
    const progress = new Progress(target, (card) => this.#unstoredPage(warned(card, warning)), this.#chat.services.log);
    const send = (page: Page, final: boolean): Promise<void> =>
      target.show(page, final).catch((err: unknown) => {
        if (err instanceof UserError) throw err;
        this.#chat.services.log.warn({ err }, 'an answer could not be sent');
        throw new UnsentAnswer();
      });
    let drawn: { result: Answer['result']; picture?: Picture } | undefined;

    const reply: Reply = {
      progress: (text) => progress.report(text),
      draft: (soFar) => progress.follow(soFar),
      show: async (answer) => {
        await progress.end();
        await yieldInOrder();
        const first = await this.firstPage(warned(answer.card, warning), scope);
        const page: Page = { ...first, document: documentOf(answer) };
        if (!drawn || drawn.result !== answer.result) {
          const charted = answer.operation?.chart !== undefined;
          // As a rule, the card does not wait for its chart.
          if (!(charted && target.waitsForChart)) await send(page, answer.final && !charted);
          drawn = { result: answer.result, picture: charted ? await this.#draw(answer) : undefined };
          if (!charted || !(drawn.picture || answer.final || target.waitsForChart)) return;
        }
        await send({ ...page, picture: drawn.picture }, answer.final);
      },
      fail: async (error) => {
        await progress.abandon();
        await target.fail(this.#errorPage(error, warning));
      },
    };
    await this.#chat.run(request, reply).finally(() => progress.end());
  }
}
