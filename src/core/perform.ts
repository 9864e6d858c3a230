import type { z } from 'zod';
import { parseDate, reading } from '../input/values.ts';
import type { IsoDate } from '../lib/dates.ts';
import { dateOf } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import type { Access, Confirmation, Context, Operation, Permission } from './operation.ts';
import { PERMISSIONS } from './operation.ts';
import type { Scope } from './scope.ts';
import { requireManager, requireMembership } from './scope.ts';
import type { Services } from './services.ts';
import { settingsFor } from './services.ts';

/** An operation that has run, with what it found. */
export interface Performed<Result extends object = object> {
  operation: Operation<z.ZodObject, Result>;
  result: Result;
  /** The date that it ran as of, if any. */
  asOf?: IsoDate;
}

/** Nothing was changed, since the caller has yet to confirm it. A surface that has buttons asks them. */
export class Unconfirmed extends UserError {
  readonly confirmation: Confirmation;

  constructor(confirmation: Confirmation) {
    super(`${confirmation.consequence} To go ahead, use ${confirmation.yes.command}.`, 'forbidden');
    this.confirmation = confirmation;
  }
}

export async function contextOf(
  services: Services,
  scope: Scope,
  more: Partial<Omit<Context, 'services' | 'scope'>> = {},
): Promise<Context> {
  const settings = await settingsFor(services, scope);
  return { services, scope, settings, consent: 'asked', permissions: PERMISSIONS, ...more };
}

export const accessOf = (operation: Operation, input: Record<string, unknown>): Access =>
  operation.accessFor?.(input) ?? operation.access ?? 'public';

/** Whether only the caller may see the result. It needs no I/O, since Discord must be told before the work starts. */
export const isPrivate = (operation: Operation, input: Record<string, unknown> = {}): boolean =>
  ['personal', 'portfolio'].some((access) => access === accessOf(operation, input));

/** The permissions that the operation needs, and that the caller lacks. */
export const missingPermissions = ({ access, effect }: Operation, granted: readonly Permission[]): Permission[] =>
  PERMISSIONS.filter((needed) => (needed === access || needed === effect) && !granted.includes(needed));

export const mayReadPortfolio = ({ scope, permissions }: Context): boolean =>
  scope.private && permissions.includes('portfolio');

async function authorize(operation: Operation, input: Record<string, unknown>, context: Context): Promise<void> {
  const { scope, permissions } = context;
  const [missing] = missingPermissions(operation, permissions);
  if (missing) throw new UserError(`That needs the permission "${missing}", which was not granted.`, 'forbidden');
  if (isPrivate(operation, input) && !scope.private) throw new UserError('That is shown only in private.', 'forbidden');
  const access = accessOf(operation, input);
  if (access === 'channel' || access === 'editors') requireMembership(scope);
  if (access === 'editors' && (await context.services.store.channels.get(scope)).managers_edit)
    await requireManager(scope, "change this channel's watchlist");
  if (typeof access === 'object') await requireManager(scope, access.managersOnly);
}

async function requireConsent(operation: Operation, input: Record<string, unknown>, context: Context): Promise<void> {
  const { consent } = context;
  if (operation.effect === 'read' || consent === 'confirmed' || (consent === 'asked' && !operation.destructive)) return;
  if (!operation.confirm) throw new UserError('Only its own command can make that change.', 'forbidden');
  throw new Unconfirmed(await operation.confirm(input, context));
}

function parseInput({ input }: Operation, given: unknown): Record<string, unknown> {
  const { data, error } = input.safeParse(given);
  if (data) return data;
  throw new UserError(error.issues.map(({ path, message }) => `${path.join('.') || 'input'}: ${message}.`).join(' '));
}

function dateAsked({ as_of: text }: Record<string, unknown>, { asOf: fixed, services }: Context): IsoDate | undefined {
  const asOf = typeof text === 'string' ? reading('as_of', () => parseDate(text)) : fixed;
  if (asOf && asOf > dateOf(services.now())) throw new UserError(`as_of: ${asOf} is in the future.`);
  return asOf;
}

const cancelled = (): UserError => new UserError('The request was cancelled.', 'unavailable');

function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** The one way to run an operation. It checks the input, the caller's rights and their consent, and it can be cancelled. */
export async function perform<Result extends object>(
  operation: Operation<z.ZodObject, Result>,
  given: unknown,
  context: Context,
): Promise<Performed<Result>> {
  const input = parseInput(operation, given);
  const asOf = dateAsked(input, context);
  await authorize(operation, input, context);
  await requireConsent(operation, input, context);
  if (context.signal?.aborted) throw cancelled();
  // A write that has begun runs to its end, so that no change is half made.
  const signal = operation.effect === 'read' ? context.signal : undefined;
  const running = operation.run(input, { ...context, asOf, signal });
  return { operation, result: await (signal ? untilAborted(running, signal) : running), asOf };
}

/** The result, if it is of this operation. */
export const resultOf = <Result extends object>(
  wanted: Operation<z.ZodObject, Result>,
  { operation, result }: Partial<Performed>,
): Result | undefined => (operation === wanted ? (result as Result) : undefined);
