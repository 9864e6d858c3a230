import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';
import { isOutage } from '../../market.ts';

export const API = 'https://query2.finance.yahoo.com';
const QUOTE_PAGE = 'https://finance.yahoo.com/quote/AAPL';
const COOKIE_HOST = 'https://fc.yahoo.com/';
const GET_CRUMB = 'https://query1.finance.yahoo.com/v1/test/getcrumb';
/** Getting a cookie and crumb takes up to seven requests, when Yahoo redirects through its EU consent pages. */
const MOST_EXCHANGE_REQUESTS = 8;
/** A crumb is a short token. Yahoo also sends refusals in its place, as a sentence, a page, JSON or one word. */
const CRUMB = /^[^\s<>{}"]{1,64}$/;
const REFUSAL = /^(unauthori[sz]ed|forbidden|error|denied|blocked|invalid|unavailable|null|undefined|\d{3})\W*$/i;

const ignore = (): void => {};
/** The library's log is silenced, since its messages contain the crumb, which is Yahoo's session token. */
const SILENT = { info: ignore, warn: ignore, error: ignore, debug: ignore, dir: ignore };

export interface Pass {
  crumb: string;
  cookie: string;
  /** Which of the routes gave it. */
  route: number;
}

type Route = (http: Http, policy: FetchPolicy) => Promise<Omit<Pass, 'route'>>;

/**
 * The route of yahoo-finance2, which is all that it is used for. Its request queue has no priorities, so we send
 * the data requests ourselves.
 */
const throughQuotePage: Route = async (http, policy) => {
  const [{ _getCrumb }, { ExtendedCookieJar }] = await Promise.all([
    import('yahoo-finance2/lib/getCrumb'),
    import('yahoo-finance2/lib/cookieJar'),
  ]);
  const jar = new ExtendedCookieJar();
  let requests = 0;
  let sendError: unknown;
  const send = async (address: string | URL | Request, init: RequestInit = {}): Promise<Response> => {
    const url = new URL(String(address));
    if (url.protocol !== 'https:' || !url.hostname.endsWith('.yahoo.com') || ++requests > MOST_EXCHANGE_REQUESTS)
      throw http.down('it redirected in an unexpected way');
    return http.fetch(url, { ...init, redirect: 'manual' }, policy).catch((error: unknown) => {
      sendError = error;
      throw error;
    });
  };
  try {
    const crumb = await _getCrumb(jar, send, {}, SILENT, QUOTE_PAGE, undefined, true);
    return { crumb: crumb ?? '', cookie: await jar.getCookieString(API) };
  } catch (error) {
    // The library throws plain errors for replies that it cannot use. A request that we failed to send is not among them.
    throw isOutage(error) || error === sendError ? error : http.down('it gave no access token');
  }
};

/** The route of yfinance. This host answers 404, and sets the cookie all the same. */
const throughCookieHost: Route = async (http, policy) => {
  const { headers } = await http.fetch(COOKIE_HOST, { redirect: 'manual' }, policy);
  const cookie = headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');
  const response = cookie
    ? await http.fetch(GET_CRUMB, { headers: { cookie }, redirect: 'manual' }, policy)
    : undefined;
  return { crumb: response?.ok ? await response.text() : '', cookie };
};

const ROUTES: readonly Route[] = [throughQuotePage, throughCookieHost];

/** Gets a cookie and its crumb. Each route is tried once, beginning with the one numbered `first`. */
export async function fetchPass(http: Http, policy: FetchPolicy, first: number): Promise<Pass> {
  let failure: unknown;
  for (const step of ROUTES.keys()) {
    const route = (first + step) % ROUTES.length;
    try {
      const { crumb, cookie } = await (ROUTES[route] as Route)(http, policy);
      if (!CRUMB.test(crumb) || REFUSAL.test(crumb)) throw http.down('it gave no access token');
      return { crumb, cookie, route };
    } catch (error) {
      if (!isOutage(error)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}
