import { createHash } from 'node:crypto';

/** A short, stable hash of any JSON value. Some of these are stored, so the formula must not change. */
export const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 16);
