import { buffer } from 'node:stream/consumers';
import { Refusal } from './routes.ts';
import { TOKEN } from './world.ts';

const RETRY_AFTER_SECONDS = 1;
const WRITES_A_MESSAGE = /^(POST|PATCH) \/(webhooks|channels\/[^/]+\/messages)/;

async function contentOf(incoming) {
  const bytes = await buffer(incoming);
  const type = incoming.headers['content-type'] ?? '';
  try {
    if (type.startsWith('multipart/form-data')) {
      const form = await new Response(bytes, { headers: { 'content-type': type } }).formData();
      const uploads = [...form.values()].filter((value) => typeof value !== 'string');
      const read = async (file) => ({ name: file.name, data: Buffer.from(await file.arrayBuffer()) });
      return { body: JSON.parse(form.get('payload_json')), files: await Promise.all(uploads.map(read)) };
    }
    return { body: bytes.length > 0 ? JSON.parse(String(bytes)) : undefined, files: [] };
  } catch {
    throw new Refusal(400, 50109, 'The request body contains invalid JSON', true);
  }
}

function reply(response, status, json?, headers = {}) {
  response.writeHead(status, json === undefined ? headers : { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify(json));
}

function spoil(response, how) {
  if (how === 429) {
    const headers = { 'retry-after': RETRY_AFTER_SECONDS, 'x-ratelimit-scope': 'shared' };
    reply(response, 429, { message: 'You are being rate limited.', retry_after: RETRY_AFTER_SECONDS }, headers);
  } else if (how === 500) reply(response, 500, { message: '500: Internal Server Error', code: 0 });
  else if (how === 'garbage') response.writeHead(200, { 'content-type': 'text/html' }).end('<html>Gateway</html>');
  else if (how === 'bad-message') throw new Refusal(400, 200000, 'Message was blocked by automatic moderation');
  else if (how !== 'hang') throw new Refusal(how.status, how.code, 'Refused');
}

/** Serves the routes, with the token check, the request log and the failures that a test has asked for. */
export function httpHandler(routes, state, violations) {
  const table = Object.entries(routes).map(([route, handler]) => ({
    route,
    handler,
    pattern: new RegExp(`^${route.replace(' ', ' /api/v10').replace(/\{\w+\}/g, '([^/]+)')}$`),
  }));
  return async (incoming, response) => {
    const call = `${incoming.method} ${incoming.url.split('?')[0].replaceAll('%40', '@')}`;
    try {
      const { route, handler, pattern } = table.find((each) => each.pattern.test(call)) ?? {};
      if (!route) throw new Refusal(404, 0, '404: Not Found', true);
      const request = { route, call, at: performance.now(), ...(await contentOf(incoming)) };
      if (state.recording) state.requests.push(request);
      if (!/ \/(webhooks|interactions)/.test(route) && incoming.headers.authorization !== `Bot ${TOKEN}`)
        throw new Refusal(401, 0, '401: Unauthorized');
      const how = WRITES_A_MESSAGE.test(route) ? state.failures.shift() : undefined;
      if (how && how !== 'lost-reply') return spoil(response, how);
      const json = handler(request, ...pattern.exec(call).slice(1));
      if (how) response.destroy();
      else reply(response, json === undefined ? 204 : 200, json);
      state.onRequest?.(request);
    } catch (error) {
      if (incoming.errored) return;
      const refusal = error instanceof Refusal ? error : new Refusal(400, 50035, String(error), true);
      if (refusal.breach) violations.push(`${call}: ${refusal.message}`);
      reply(response, refusal.status, { code: refusal.code, message: refusal.message });
    }
  };
}
