import type { Analysis, Analyst, Asking } from '../../agent/analyst.ts';
import { rememberCard } from '../../agent/memory.ts';
import { isChange, readByRule } from '../../agent/rules/rules.ts';
import type { Card } from '../../core/card.ts';
import type { Invocation } from '../../core/command.ts';
import type { Confirmation, Context, Operation, Upload } from '../../core/operation.ts';
import type { Performed } from '../../core/perform.ts';
import { contextOf, Unconfirmed } from '../../core/perform.ts';
import { performCommand } from '../../core/perform-command.ts';
import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { internalError, UserError } from '../../lib/errors.ts';
import { count } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { asCaller } from '../../runtime/caller.ts';
import { databaseFailure } from '../../runtime/database-failure.ts';
import { asRequest, newRequestId } from '../../runtime/log.ts';
import { noteCommand, type Outcome, secondsSince } from '../../runtime/telemetry.ts';
import { answerOf } from './by-rule.ts';
import { confirmationCard, withProposals } from './confirmation.ts';
import { CHAT_COMMANDS, isPrivateCall, parseInvocation, type Structured, textOf } from './invocation.ts';
import { commandInMessage } from './messages.ts';

export interface Request {
  /** An id that is added to every log line of this request. */
  id: string;
  scope: Scope;
  said: string;
  upload?: Upload;
  /** It came with no slash, so what looks like a question may be a command or just an asset. */
  isMessage?: boolean;
  /** It came from the button that confirms it. */
  confirmed?: boolean;
  /** What to run, or why the input makes no sense. */
  invocation: Invocation | UserError;
}

/** A card, with the operation and result that it was drawn from, if any. */
export interface Answer extends Partial<Performed> {
  card: Card;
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
  if (analysis.kind === 'none') return { ...base, footer: [analysis.reason, ...base.footer] };
  const { text, unreviewed } = analysis;
  return { ...base, analysis: text, footer: unreviewed ? [unreviewed, ...base.footer] : base.footer };
}

const cardOf = ({ operation, result, asOf }: Performed, { scope }: Context): Card =>
  operation.card(result, { scope, asOf });

/** The operation's JSON, with the model's analysis. Where there is no result, the card's words stand in. */
export async function answerJson({ operation, result, card }: Omit<Answer, 'final'>): Promise<object> {
  const { title, sections, analysis, reading } = card;
  const json =
    operation && result
      ? await operation.json(result)
      : { title, sections: sections.map(({ heading, rows }) => ({ heading, lines: rows.map((row) => row.text) })) };
  return { ...json, analysis, ...(reading && { read_as: reading }) };
}

/** Runs a command's operation, with drafts where the surface can show them. */
async function runCommand(invocation: Invocation, context: Context, reply: Reply): Promise<Performed & { card: Card }> {
  const draft = (operation: Operation, soFar: () => object | undefined): void =>
    reply.draft?.(() => {
      const result = soFar();
      return result && cardOf({ operation, result, asOf: invocation.args.text('as_of') ?? context.asOf }, context);
    });
  const performed = await performCommand(invocation, context, reply.draft && draft);
  await rememberCard(context, performed);
  return { ...performed, card: cardOf(performed, context) };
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
        private: scope.private || invocation.args.flag('private') === true || isPrivateCall(invocation),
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

  async #answer({ scope, upload, confirmed, isMessage }: Request, invocation: Invocation, reply: Reply): Promise<void> {
    const { action, args } = invocation;
    const context = await contextOf(this.services, scope, {
      // A terminal has no button to confirm with, and scripts run its commands.
      consent: confirmed || scope.platform === 'terminal' ? 'confirmed' : 'asked',
      upload,
      asOf: this.#asOf,
      commands: CHAT_COMMANDS,
      progress: (text) => reply.progress(text),
    });
    if (!action.operation) return this.#converse({ ...context, said: args.text('question') ?? '' }, reply, isMessage);

    const first = await runCommand(invocation, context, reply).catch((error: unknown) => {
      if (!(error instanceof Unconfirmed)) throw error;
      return error;
    });
    if (first instanceof Unconfirmed) return reply.show({ card: confirmationCard(first.confirmation), final: true });
    const agent = args.flag('details') ? undefined : action.agent?.(first);
    if (!agent || !this.#analyst) return reply.show({ ...first, final: true });
    await reply.show({ ...first, final: false });
    const analysis = await this.#analyst.comment(agent, first, { ...context, asOf: first.asOf });
    await reply.show({ ...first, card: withAnalysis(first.card, analysis), final: true });
  }

  async #route(context: Asking, reply: Reply, excuse?: string): Promise<void> {
    await reply.show(await answerOf(await readByRule(context), context, reply, excuse));
  }

  async #converse(context: Asking, reply: Reply, isMessage?: boolean): Promise<void> {
    if (context.said.length > LIMITS.questionCharacters) {
      throw new UserError(`A question can be at most ${count(LIMITS.questionCharacters)} characters long.`);
    }
    const ruling = await readByRule(context, this.#analyst !== undefined);
    // Thanks in a channel need no reply. A slash command must have one.
    if ('talk' in ruling && ruling.talk === 'thanks' && isMessage) return;
    const needsNoModel = 'talk' in ruling || (isMessage && 'question' in ruling && isChange(ruling.question));
    if (!this.#analyst || needsNoModel) return reply.show(await answerOf(ruling, context, reply));
    let shown: Answer | undefined;
    const proposals: Confirmation[] = [];
    reply.progress('Thinking');
    const analysis = await this.#analyst.answer(context, async (step) => {
      if ('confirmation' in step) proposals.push(step.confirmation);
      else {
        shown = { ...step, card: cardOf(step, context), final: false };
        await reply.show(shown);
        await rememberCard(context, step);
      }
    });
    if (!shown && proposals.length === 0 && analysis.kind === 'none')
      return this.#route(context, reply, analysis.reason);
    await reply.show({
      ...shown,
      card: withAnalysis(withProposals(shown?.card, proposals, context), analysis),
      final: true,
    });
  }
}
