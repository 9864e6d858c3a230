import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { text } from '../../core/schemas.ts';
import { showBytes } from '../../input/files.ts';
import { type FailureCode, internalError, UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { databaseFailure } from '../../runtime/database-failure.ts';
import type { Log } from '../../runtime/log.ts';

/** Each status that the API answers with, and its `error.code`. */
const ERROR_CODES = {
  400: 'invalid',
  401: 'unauthorized',
  403: 'forbidden',
  404: 'not_found',
  413: 'too_large',
  415: 'unsupported_media_type',
  422: 'not_graded',
  429: 'rate_limited',
  500: 'internal',
  503: 'unavailable',
} as const;

type Status = keyof typeof ERROR_CODES;

const STATUSES: Readonly<Record<FailureCode, Status>> = {
  invalid: 400,
  forbidden: 403,
  not_found: 404,
  not_graded: 422,
  unavailable: 503,
};

/** A refusal whose message is written for the caller. */
export class HttpError extends Error {
  readonly status: Status;

  constructor(status: Status, message: string) {
    super(message);
    this.status = status;
  }
}

/** Fastify's own errors are put in our words, and anything unknown is left out. */
function refusalOf(error: Partial<FastifyError>): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (error instanceof UserError) return new HttpError(STATUSES[error.code], error.message);
  if (error.validation) {
    const faults = error.validation.map(
      ({ instancePath, message }) =>
        `${instancePath.slice(1).replaceAll('/', '.') || error.validationContext}: ${message}.`,
    );
    return new HttpError(400, faults.join(' '));
  }
  if (error.statusCode === 413) return new HttpError(413, `The body is over ${showBytes(LIMITS.apiBodyBytes)}.`);
  if (error.statusCode === 415) return new HttpError(415, 'Send the body as "Content-Type: application/json".');
  if (error.code?.includes('JSON')) return new HttpError(400, 'body: it is not valid JSON.');
  if (error.statusCode === 400 || error.statusCode === 414)
    return new HttpError(400, 'The address or body is malformed.');
  return undefined;
}

export const answerError =
  (log: Log) =>
  (error: Partial<FastifyError>, request: FastifyRequest, reply: FastifyReply): void => {
    const refusal = refusalOf(error);
    if (!refusal) log.error({ err: error, request: request.id }, 'a request failed');
    const { status, message } =
      refusal ?? refusalOf(databaseFailure(error) ?? {}) ?? new HttpError(500, internalError(request.id).message);
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    reply.code(status).send({ error: { code: ERROR_CODES[status], message }, request_id: request.id });
  };

export const errorSchema: z.ZodType = z
  .object({ error: z.object({ code: z.enum(Object.values(ERROR_CODES)), message: text }), request_id: text })
  .meta({ id: 'Error' });
