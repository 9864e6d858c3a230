import { createHash, randomUUID } from 'node:crypto';
import { errors, jwtVerify, SignJWT } from 'jose';
import type { Config } from '../../config.ts';
import type { Permission } from '../../core/operation.ts';
import { PERMISSIONS } from '../../core/operation.ts';
import { UserError } from '../../lib/errors.ts';
import { HttpError } from './errors.ts';

const PERMISSION = 'discovery';
/** HS256 needs a key as long as its hash. */
const SECRET_CHARACTERS = 32;
const SECRET_VARIETY = 6;

export interface Caller {
  /** Identifies the token in rate limits. */
  id: string;
  subject?: string;
  /** What it may do beyond reading the market. */
  permissions: readonly Permission[];
}

export function signingKey({ DISCOVERY_JWT_SECRET: secret = '' }: Config): Uint8Array {
  if (secret.length < SECRET_CHARACTERS || new Set(secret).size < SECRET_VARIETY) {
    throw new UserError(
      `The REST API needs DISCOVERY_JWT_SECRET, with at least ${SECRET_CHARACTERS} random characters. Make one with: openssl rand -hex 32`,
    );
  }
  return new TextEncoder().encode(secret);
}

export function mintToken(
  key: Uint8Array,
  subject: string,
  expires: Date,
  more: readonly Permission[] = [],
): Promise<string> {
  return new SignJWT({ permissions: [PERMISSION, ...more] })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setSubject(subject)
    .setJti(randomUUID())
    .setIssuedAt()
    .setExpirationTime(expires)
    .sign(key);
}

function refusal(error: unknown): never {
  if (error instanceof errors.JWTExpired) throw new HttpError(401, 'The token has expired.');
  if (error instanceof errors.JWTClaimValidationFailed && error.claim === 'exp')
    throw new HttpError(401, 'The token must have an expiry.');
  throw new HttpError(401, 'The token is not valid.');
}

export async function callerOf(authorization: string | undefined, key: Uint8Array, now: number): Promise<Caller> {
  const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
  if (!token) throw new HttpError(401, 'Send a token in the header "Authorization: Bearer TOKEN".');
  const { payload } = await jwtVerify(token, key, {
    algorithms: ['HS256'],
    requiredClaims: ['exp'],
    currentDate: new Date(now),
  }).catch(refusal);
  const granted: unknown[] = Array.isArray(payload.permissions) ? payload.permissions : [];
  if (!granted.includes(PERMISSION))
    throw new HttpError(403, `The token's permissions do not include "${PERMISSION}".`);
  // The id is a hash of the claims, not of the token, since one signature can be encoded in several ways.
  const id = createHash('sha256').update(JSON.stringify(payload)).digest('base64url');
  return {
    id,
    subject: typeof payload.sub === 'string' ? payload.sub : undefined,
    permissions: PERMISSIONS.filter((each) => granted.includes(each)),
  };
}
