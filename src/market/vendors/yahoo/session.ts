import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';
import { isOutage } from '../../market.ts';

const GET_CRUMB = 'https://query1.finance.yahoo.com/v1/test/getcrumb';
/** The pages that set a cookie. The second, which yfinance uses, answers 404 and sets it all the same. */
const COOKIE_PAGES: readonly string[] = ['https://finance.yahoo.com/quote/AAPL', 'https://fc.yahoo.com/'];
/** Getting a cookie takes six requests when Yahoo redirects through its EU consent form. */
const MOST_PAGES = 8;
/** A crumb is a short token. Yahoo also sends refusals in its place, as a sentence, a page, JSON or one word. */
const CRUMB = /^[^\s<>{}"]{1,64}$/;
const REFUSAL = /^(unauthori[sz]ed|forbidden|error|denied|blocked|invalid|unavailable|null|undefined|\d{3})\W*$/i;

/** What Yahoo's quotes and profiles ask for. The crumb is a token that is valid only with its cookie. */
export interface Session {
  crumb: string;
  cookie: string;
  /** Which of the cookie pages gave it. */
  route: number;
}

/** The cookies of one exchange, by name. It lasts seconds, so paths and lifetimes do not matter. */
type Cookies = Map<string, { pair: string; domain: string }>;

function keepCookies(cookies: Cookies, { hostname }: URL, { headers }: Response): void {
  for (const line of headers.getSetCookie()) {
    const [pair = ''] = line.split(';');
    const domain = /;\s*domain=\.?([^;\s]+)/i.exec(line)?.[1]?.toLowerCase() ?? hostname;
    cookies.set(pair.split('=')[0] ?? '', { pair, domain });
  }
}

const cookieFor = (cookies: Cookies, { hostname }: URL): string =>
  [...cookies.values()].flatMap(({ pair, domain }) => (`.${hostname}`.endsWith(`.${domain}`) ? pair : [])).join('; ');

/** The consent form's hidden fields, with its button pressed. Yahoo escapes their values as `&#x3D;`. */
function consentTo(page: string): URLSearchParams {
  const form = new URLSearchParams();
  for (const [input] of page.matchAll(/<input\s[^<>]*>/g)) {
    const [type, name, value = ''] = ['type', 'name', 'value'].map(
      (attribute) => new RegExp(`\\s${attribute}="([^"]*)"`).exec(input)?.[1],
    );
    const text = value.replace(/&#x([\da-f]{1,4});/gi, (_, hex: string) => String.fromCharCode(Number(`0x${hex}`)));
    if (type === 'hidden' && name) form.append(name, text);
  }
  form.append('agree', 'agree');
  return form;
}

/** Opens a page as a browser would, through redirects within Yahoo and its consent form, and returns the API's cookie. */
async function fetchCookie(http: Http, page: string, policy: FetchPolicy): Promise<string> {
  const cookies: Cookies = new Map();
  let url: URL | null = new URL(page);
  let body: URLSearchParams | undefined;
  for (
    let count = 0;
    count < MOST_PAGES && url?.protocol === 'https:' && url.hostname.endsWith('.yahoo.com');
    count++
  ) {
    // Yahoo sets no cookie for a client that does not ask for HTML.
    const headers = { accept: 'text/html,application/xhtml+xml', cookie: cookieFor(cookies, url) };
    const init: RequestInit = { method: body ? 'POST' : 'GET', headers, body, redirect: 'manual' };
    const response = await http.fetch(url, init, policy);
    keepCookies(cookies, url, response);
    const location = response.headers.get('location');
    const isForm: boolean = !location && !body && url.pathname.endsWith('/collectConsent');
    body = isForm ? consentTo(await response.text()) : undefined;
    if (location) url = URL.parse(location, url.href);
    else if (!isForm) return cookieFor(cookies, new URL(GET_CRUMB));
  }
  throw http.down('it redirected in an unexpected way');
}

/** Gets a cookie and its crumb. Each cookie page is tried once, beginning with the one numbered `first`. */
export async function fetchSession(http: Http, policy: FetchPolicy, first: number): Promise<Session> {
  let failure: unknown;
  for (const step of COOKIE_PAGES.keys()) {
    const route = (first + step) % COOKIE_PAGES.length;
    try {
      const cookie = await fetchCookie(http, COOKIE_PAGES[route] as string, policy);
      const response = cookie ? await http.fetch(GET_CRUMB, { headers: { cookie }, redirect: 'manual' }, policy) : null;
      const crumb = response?.ok ? await response.text() : '';
      if (!CRUMB.test(crumb) || REFUSAL.test(crumb)) throw http.down('it gave no access token');
      return { crumb, cookie, route };
    } catch (error) {
      if (!isOutage(error)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}
