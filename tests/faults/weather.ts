// The faults of the outside world. Each is counted as it fires, not as it is planned.
import { calling } from '../fakes/openai.ts';
import { chance } from './story.ts';

export const GARBAGE = [
  '<html><body>Will be right back</body></html>',
  '{"chart":{"result":[{"me',
  '{}',
  '[]',
  'null',
  '',
];

const PROVIDER_FAULTS = {
  429: () => ({ status: 429, headers: { 'retry-after': '2' }, body: 'Too Many Requests' }),
  '5xx': (roll) => ({ status: [500, 502, 503][roll % 3], body: 'Server error' }),
  garbage: (roll) => ({ body: GARBAGE[roll % GARBAGE.length] }),
  hang: () => 'hang',
  'cut connection': (_, request) => {
    request.socket.destroy();
    return 'hang';
  },
};
const MODEL_FAULTS = {
  429: { status: 429 },
  '5xx': { status: 503 },
  garbage: { raw: { output: 'nonsense' } },
  hang: { hang: true },
};
const PLATFORM_FAULTS = { 'lost reply': 'lost-reply', 429: 429, '5xx': 500, garbage: 'garbage', hang: 'hang' };

export const EVERY_FAULT = [
  ...Object.keys(PROVIDER_FAULTS).map((kind) => `provider ${kind}`),
  'provider down all day',
  ...Object.keys(MODEL_FAULTS).map((kind) => `model ${kind}`),
  ...['discord', 'slack'].flatMap((name) =>
    [...Object.keys(PLATFORM_FAULTS), 'dropped socket', 'fault on an alert'].map((kind) => `${name} ${kind}`),
  ),
];

/** Spoils one request in six while `sky.storm` is set, and all to the provider that `sky.down` names. */
export function spoilProviders(market, seed, sky, count) {
  const asked = new Map();
  const kinds = Object.keys(PROVIDER_FAULTS);
  market.spoil = (provider, { pathname }, request) => {
    if (provider === sky.down) {
      count('provider down all day');
      return { status: 503, body: 'Down' };
    }
    if (!sky.storm) return undefined;
    const key = [seed, market.today, provider, pathname].join();
    asked.set(key, (asked.get(key) ?? 0) + 1);
    const roll = Math.floor(chance(key, asked.get(key)) * 30 * 6);
    const kind = kinds[Math.floor(roll / 6)];
    if (kind) count(`provider ${kind}`);
    return PROVIDER_FAULTS[kind]?.(roll, request);
  };
}

/** Each fault in turn, then as many sound replies. */
export function spoilModel(model, count) {
  const kinds = Object.keys(MODEL_FAULTS);
  model.always(({ said, results }) => {
    const kind = kinds[(model.requests.length - 1) % (2 * kinds.length)];
    if (kind) count(`model ${kind}`);
    const [, symbol] = /^How does (\w+)/.exec(said.at(-1)) ?? [];
    const sound = symbol && results.length === 0 ? calling('score', { symbol }) : 'The checklist explains it.';
    return MODEL_FAULTS[kind] ?? sound;
  });
}

const WRITES = {
  discord: ({ requests }) =>
    requests
      .map(({ route }) => route)
      .filter((route) => /^(POST|PATCH) \/(webhooks|channels\/.+\/messages)/.test(route)),
  slack: ({ state }) => state.calls.filter((call) => /^(chat\.(post|update)|response_url)/.test(call)),
};

/** A fake spoils its next writes in order, so its log of calls says which of the faults fired, and on what. */
export function platformFaults(name, fake) {
  const queued = [];
  const kinds = Object.keys(PLATFORM_FAULTS);
  function queueNext() {
    const kind = kinds[queued.length % kinds.length];
    queued.push({ kind, at: Math.max(WRITES[name](fake).length, (queued.at(-1)?.at ?? -1) + 1) });
    fake.failNext(PLATFORM_FAULTS[kind]);
  }
  return {
    queueNext,
    queueEach: () => kinds.forEach(queueNext),
    fired() {
      const calls = WRITES[name](fake);
      return queued.flatMap(({ kind, at }) => (calls[at] ? { kind, call: calls[at] } : []));
    },
  };
}
