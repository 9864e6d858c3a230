import { recording, recordingNames } from './recordings.ts';

const COOKIE = 'A3=synthetic';
const CRUMB = 'synthetic/crumb';

const refusal = (key, status, code, description) => ({
  status,
  body: { [key]: { result: null, error: { code, description } } },
});

/** The last part of a path, which is the symbol for a chart, a summary and statements. */
export const symbolIn = (url) => decodeURIComponent(url.pathname.split('/').at(-1));

/** Puts Yahoo's cookie and crumb in front of a `loopback` handler. */
export const withCrumb = (handle) => (url, request) => {
  const hasCookie = request.headers.cookie?.includes(COOKIE);
  if (url.pathname === '/quote/AAPL')
    return { body: '', headers: { 'set-cookie': `${COOKIE}; Domain=.yahoo.com; Path=/; Secure` } };
  if (url.pathname === '/v1/test/getcrumb')
    return hasCookie ? { body: CRUMB } : refusal('finance', 401, 'Unauthorized', 'Invalid Cookie');
  if (/^\/v(7|10)\//.test(url.pathname) && !(hasCookie && url.searchParams.get('crumb') === CRUMB))
    return refusal('finance', 401, 'Unauthorized', 'Invalid Crumb');
  return handle(url, request);
};

const loaded = new Map();

/** An endpoint's successful recordings, parsed. */
function replies(endpoint) {
  if (!loaded.has(endpoint)) {
    const all = recordingNames('yahoo', new RegExp(`^${endpoint}-`)).map((name) => recording('yahoo', name));
    loaded.set(
      endpoint,
      all.filter(({ status }) => status === 200).map(({ url, body }) => ({ url, body: JSON.parse(body) })),
    );
  }
  return loaded.get(endpoint);
}

const bodiesFor = (endpoint, url) =>
  replies(endpoint)
    .filter((each) => symbolIn(each.url) === symbolIn(url))
    .map(({ body }) => body);

const largest = (items, size) => items.toSorted((a, b) => size(b) - size(a))[0];

function quote(url) {
  const all = replies('quote').flatMap(({ body }) => body.quoteResponse.result);
  const result = url.searchParams
    .get('symbols')
    .split(',')
    .flatMap((symbol) => {
      const own = all.filter((each) => each.symbol === symbol);
      return largest(own, (each) => (each.regularMarketPrice ? each.regularMarketTime : 0)) ?? [];
    });
  return { body: { quoteResponse: { result, error: null } } };
}

function chart(url) {
  const body = largest(bodiesFor('chart', url), ({ chart: { result } }) =>
    result[0].meta.dataGranularity === '1d' ? (result[0].timestamp?.length ?? 0) : -1,
  );
  return body ? { body } : refusal('chart', 404, 'Not Found', 'No data found, symbol may be delisted');
}

function quoteSummary(url) {
  const merged = Object.assign({}, ...bodiesFor('quoteSummary', url).map((body) => body.quoteSummary.result[0]));
  const asked = url.searchParams.get('modules').split(',');
  const modules = Object.entries(merged).filter(([name]) => asked.includes(name));
  if (modules.length === 0) return refusal('quoteSummary', 404, 'Not Found', 'No fundamentals data found');
  return { body: { quoteSummary: { result: [Object.fromEntries(modules)], error: null } } };
}

function timeseries(url) {
  const all = bodiesFor('timeseries', url).flatMap((body) => body.timeseries.result);
  const result = url.searchParams
    .get('type')
    .split(',')
    .map((type) => {
      const own = all.filter((each) => each[type]);
      return largest(own, (each) => each[type].filter(Boolean).length) ?? { meta: { type: [type] } };
    });
  return { body: { timeseries: { result, error: null } } };
}

function search(url) {
  const wanted = url.searchParams.get('q').toLowerCase();
  const found = replies('search').find((each) => each.url.searchParams.get('q')?.toLowerCase() === wanted);
  return { body: found?.body ?? { quotes: [] } };
}

const ROUTES = Object.entries({
  '/v7/finance/quote': quote,
  '/v8/finance/chart/': chart,
  '/v10/finance/quoteSummary/': quoteSummary,
  '/ws/fundamentals-timeseries/v1/finance/timeseries/': timeseries,
  '/v1/finance/search': search,
});

/** A `loopback` handler that serves all that was recorded of a symbol: its latest quote, longest daily chart and every module. */
export const yahooRecordings = withCrumb((url) => ROUTES.find(([path]) => url.pathname.startsWith(path))?.[1](url));
