import { readdirSync, readFileSync } from 'node:fs';
import { shared } from './shared.ts';

/** The names of a provider's recordings that match, without `.json`. */
export const recordingNames = (provider, pattern = /./) =>
  readdirSync(shared('recordings', provider))
    .map((file) => file.replace(/\.json$/, ''))
    .filter((name) => pattern.test(name));

/** A recorded exchange. It can be returned as it is from a `loopback` handler. */
export function recording(provider, name) {
  const { request, response, recordedAt } = JSON.parse(
    readFileSync(shared('recordings', provider, `${name}.json`), 'utf8'),
  );
  return {
    url: new URL(request.url),
    recordedAt,
    status: response.status,
    body: response.body,
    headers: { 'content-type': response.contentType ?? 'text/plain' },
  };
}
