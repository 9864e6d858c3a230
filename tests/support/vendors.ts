import { onTestFinished } from 'vitest';
import { fromDay } from '../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { VENDORS } from '../../src/market/vendors/index.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from './context.ts';

export const pointsOf = ({ days, values }) => Array.from(days, (day, i) => [fromDay(day), values[i]]);

/** The vendors that `env` points at, each by its name, and a policy for the present moment. */
export async function openVendors(env, now) {
  const { config, deps } = await testServices(env, { pace: 0.001, now, fetch: patientFetch });
  deps.offline.online = true;
  const vendors = Object.fromEntries(Object.entries(VENDORS).map(([name, open]) => [name, open(config, deps)]));
  return { vendors, store: deps.store, policy: (options = {}) => fetchPolicyOf(config, now(), options, 'stock') };
}

/** One vendor in front of a `loopback` handler, with a clock that stands late on `date` until it is moved. */
export async function openVendor(name, date, handle, env = {}) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const clock = { time: Date.parse(`${date}T23:00Z`) };
  const settings = { [`DISCOVERY_${name.toUpperCase()}_URL`]: server.url, ...env };
  const { vendors, store, policy } = await openVendors(settings, () => clock.time);
  return { vendor: vendors[name], store, policy, clock, requests: server.requests };
}
