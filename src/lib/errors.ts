/** `invalid`: the input is wrong. `unavailable`: a service is down, and the same call may work later. */
export type FailureCode = 'invalid' | 'not_found' | 'not_graded' | 'forbidden' | 'unavailable';

/** A failure whose message is written for the user, and is safe to show on any surface. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
  readonly code: FailureCode;

  constructor(message: string, code: FailureCode = 'invalid') {
    super(message);
    this.code = code;
  }
}

/** For a step that an answer can do without. A refusal counts as nothing, and any other failure is still thrown. */
export function ignoreUserError(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
}

/** What users are told of any other failure, whose own words may hold internals. */
export const internalError = (requestId: string): UserError =>
  new UserError(
    `Something went wrong on our side. Try again; the log has the details under ${requestId}.`,
    'unavailable',
  );
