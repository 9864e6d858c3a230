import { COMMANDS } from '../../../commands/index.ts';
import type { Analysis, Analyst } from '../../agent/analyst.ts';
import { rememberCard } from '../../agent/memory.ts';
import { type Card, card } from '../../core/card.ts';
import type { Context, Upload } from '../../core/operation.ts';
import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { settingsFor } from '../../core/services.ts';
import { dateOf, type IsoDate } from '../../lib/dates.ts';
import { internalError, UserError } from '../../lib/errors.ts';
import { count } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { asCaller } from '../../runtime/caller.ts';
import { databaseFailure } from '../../runtime/database-failure.ts';
import { asRequest, newRequestId } from '../../runtime/log.ts';
import { noteCommand, type Outcome, secondsSince } from '../../runtime/telemetry.ts';
import type { Result } from '../../tools/results.ts';
import { type Invocation, parseInvocation, type Structured, textOf } from './invocation.ts';
import { commandInMessage } from './messages.ts';
import { cardOf } from './presenters.ts';
import { answerByRule, type Run } from './router/answer.ts';

export interface Request {
  /** An id that is added to every log line of this request. */
  id: string;
  scope: Scope;
  said: string;
  upload?: Upload;
  /** It came with no slash, so what looks like a question may be a command or just an asset. */
  isMessage?: boolean;
  /** What to run, or why the input makes no sense. */
  invocation: Invocation | UserError;
}

export interface Answer {
  card: Card;
  /** What the card was drawn from. */
  result?: Result;
  /** False while the model is still at work, and another answer will replace this one. */
  final: boolean;
}

/** How a surface sends answers to the caller. */
export interface Reply {
  progress(text: string): void;
  /** For a surface that can replace a card. It calls `soFar` as often as it can show unfinished work. */
  draft?(soFar: () => Card | undefined): void;
  show(answer: Answer): Promise<void>;
  fail(error: UserError): Promise<void>;
}

function withAnalysis(base: Card, analysis: Analysis): Card {
  return analysis.kind === 'text'
    ? { ...base, analysis: analysis.text }
    : { ...base, footer: [analysis.reason, ...base.footer] };
}

async function resultOf({ action, args }: Invocation, context: Context, reply: Reply): Promise<Result> {
  if (!action.run) throw new Error('A question is not a command to run.');
  const draft = (soFar: () => Result | undefined): void =>
    reply.draft?.(() => {
      const unfinished = soFar();
      return unfinished && cardOf(unfinished, context);
    });
  return (await action.run(args, reply.draft ? { ...context, draft } : context)).result;
}

/** Parses the input. It does no I/O, so an adapter can learn whether the reply is private before it acknowledges. */
export function requestOf(input: string | Structured, scope: Scope, upload?: Upload): Request {
  const request = { id: newRequestId(), said: textOf(input), upload };
  try {
    const invocation = parseInvocation(input);
    return {
      ...request,
      invocation,
      scope: {
        ...scope,
        private:
          scope.private ||
          invocation.args.flag('private') === true ||
          invocation.action.private?.(invocation.args) === true,
      },
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...request, invocation: error, scope: { ...scope, private: true } };
  }
}

/** Runs commands for every surface. */
export class Chat {
  readonly services: Services;
  readonly #analyst: Analyst | undefined;
  readonly #asOf: IsoDate | undefined;

  /** With `asOf`, every command runs as of that date unless it names another. */
  constructor(services: Services, analyst?: Analyst, asOf?: IsoDate) {
    this.services = services;
    this.#analyst = analyst;
    this.#asOf = asOf;
  }

  /** Never rejects: a failure goes to the caller, or failing that to the log. */
  run(request: Request, reply: Reply): Promise<void> {
    const { id, invocation, scope } = request;
    return asRequest(id, async () => {
      const started = performance.now();
      const outcome = await asCaller(scope.space, () => this.#attempt(request, reply));
      const name = invocation instanceof UserError ? 'unknown' : invocation.command.name;
      noteCommand(this.services, { name, platform: scope.platform, outcome, seconds: secondsSince(started) });
    });
  }

  async #attempt(request: Request, reply: Reply): Promise<Outcome> {
    const { log } = this.services;
    try {
      if (request.invocation instanceof UserError) throw request.invocation;
      await this.#answer(request, await this.#meant(request, request.invocation), reply);
      return 'ok';
    } catch (error) {
      if (!(error instanceof UserError)) log.error({ err: error }, 'a command failed');
      const failure = error instanceof UserError ? error : (databaseFailure(error) ?? internalError(request.id));
      await reply.fail(failure).catch((err: unknown) => log.warn({ err }, 'an error could not be sent'));
      return failure.code === 'unavailable' ? 'failed' : 'refused';
    }
  }

  /** A message such as "score AAPL" or "apple" is a command, and needs no model. */
  async #meant({ isMessage }: Request, invocation: Invocation): Promise<Invocation> {
    const question = invocation.args.text('question');
    if (!question || question.length > LIMITS.questionCharacters || !isMessage) return invocation;
    return (await commandInMessage(question, this.services.market)) ?? invocation;
  }

  #dateOf({ args }: Invocation): IsoDate | undefined {
    const asOf = args.text('as_of') ?? this.#asOf;
    if (asOf && asOf > dateOf(this.services.now())) throw new UserError(`${asOf} is in the future.`);
    return asOf;
  }

  async #answer({ scope, said, upload }: Request, invocation: Invocation, reply: Reply): Promise<void> {
    const { services } = this;
    const { action, args } = invocation;
    const asOf = this.#dateOf(invocation);
    const settings = await settingsFor(services, scope);
    const context: Context = {
      services,
      scope,
      settings,
      said,
      upload,
      asOf,
      progress: (text) => reply.progress(text),
    };
    if (!action.run) return this.#converse({ ...context, said: args.text('question') ?? '' }, reply);

    const result = await resultOf(invocation, context, reply);
    const first = cardOf(result, context);
    await rememberCard(context, result);
    const agent = action.agent?.(result);
    if (!agent || !this.#analyst) return reply.show({ card: first, result, final: true });
    await reply.show({ card: first, result, final: false });
    await reply.show({
      card: withAnalysis(first, await this.#analyst.comment(agent, result, context)),
      result,
      final: true,
    });
  }

  async #route(asked: Context, reply: Reply, excuse?: string): Promise<void> {
    const run: Run = async (invocation) => {
      const context = { ...asked, asOf: this.#dateOf(invocation) };
      return { result: await resultOf(invocation, context, reply), context };
    };
    await reply.show({ ...(await answerByRule(asked, run, excuse)), final: true });
  }

  async #converse(context: Context, reply: Reply): Promise<void> {
    if (context.said.length > LIMITS.questionCharacters) {
      throw new UserError(`A question can be at most ${count(LIMITS.questionCharacters)} characters long.`);
    }
    if (!this.#analyst) return this.#route(context, reply);
    let shown: Answer | undefined;
    reply.progress('Thinking');
    const analysis = await this.#analyst.answer(
      { ...context, commands: COMMANDS.map(({ name }) => `/${name}`) },
      async (result) => {
        // A search is a step on the way, and is not worth a card of its own.
        if (result.kind === 'search') return;
        shown = { card: cardOf(result, context), result, final: false };
        await reply.show(shown);
        await rememberCard(context, result);
      },
    );
    if (!shown && analysis.kind === 'none') return this.#route(context, reply, analysis.reason);
    const base = shown?.card ?? card({ title: 'Answer', sections: [] });
    await reply.show({ card: withAnalysis(base, analysis), result: shown?.result, final: true });
  }
}
