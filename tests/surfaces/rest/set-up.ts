import { createHmac } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { listen } from '../../../src/surfaces/rest/listen.ts';
import { testApp } from '../../support/chat.ts';
import { freePort, SECRET } from '../../support/server.ts';

export const CLAIMS = { permissions: ['discovery'], exp: 4e9 };

/** Signed here, and not by the library that checks it. */
export function jwt(claims = CLAIMS, { alg = 'HS256', secret = SECRET } = {}) {
  const signed = [{ alg, typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${
    alg === 'none'
      ? ''
      : createHmac(`sha${alg.slice(2)}`, secret)
          .update(signed)
          .digest('base64url')
  }`;
}

/** The API on loopback. `call` sends a body by POST, and takes paths under /api/v1/discovery unless they start with a slash. */
export async function servedApi(env = {}, outside = {}) {
  const port = await freePort();
  const app = await testApp({ DISCOVERY_API_PORT: port, DISCOVERY_JWT_SECRET: SECRET, ...env }, outside);
  const web = await listen(app.services, { adapters: [], stopping: new AbortController().signal });
  onTestFinished(() => web.close());
  async function call(path, { body, token = jwt(), headers = {}, method = body === undefined ? 'GET' : 'POST' } = {}) {
    const response = await fetch(new URL(path, `http://127.0.0.1:${port}/api/v1/discovery/`), {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const json = response.headers.get('content-type').includes('json') ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, json };
  }
  return { ...app, call, port };
}
