import type { z } from 'zod';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';
import { isOutage } from '../../market.ts';

const API = 'https://query2.finance.yahoo.com';
const COOKIE_PAGE = 'https://finance.yahoo.com/quote/AAPL';
/** Getting a cookie and crumb takes up to seven requests, when Yahoo redirects through its EU consent pages. */
const MOST_EXCHANGE_REQUESTS = 8;
const CRUMB = /^[^\s<>{}]{1,64}$/;

const ignore = (): void => {};
/** The library's log is silenced, since its messages contain the crumb, which is Yahoo's session token. */
const SILENT = { info: ignore, warn: ignore, error: ignore, debug: ignore, dir: ignore };

interface Pass {
  crumb: string;
  cookie: string;
}

type Query = Readonly<Record<string, string>>;

/**
 * Gets a cookie and crumb, which is all that yahoo-finance2 is used for. Its clients share one crumb and one queue
 * without priorities across the process, so we send the data requests ourselves.
 */
async function fetchPass(http: Http, policy: FetchPolicy): Promise<Pass> {
  const [{ _getCrumb }, { ExtendedCookieJar }] = await Promise.all([
    import('yahoo-finance2/lib/getCrumb'),
    import('yahoo-finance2/lib/cookieJar'),
  ]);
  const jar = new ExtendedCookieJar();
  let requests = 0;
  let crumb = '';
  const send = async (address: string | URL | Request, init: RequestInit = {}): Promise<Response> => {
    const url = new URL(String(address));
    if (url.protocol !== 'https:' || !url.hostname.endsWith('.yahoo.com') || ++requests > MOST_EXCHANGE_REQUESTS)
      throw http.down('it redirected in an unexpected way');
    const response = await http.fetch(url, { ...init, redirect: 'manual' }, policy);
    // The crumb is read from the reply, since the library keeps its own in a global that another client may overwrite.
    if (url.pathname.endsWith('/getcrumb')) crumb = await response.clone().text();
    return response;
  };
  try {
    await _getCrumb(jar, send, {}, SILENT, COOKIE_PAGE, undefined, true);
  } catch (error) {
    throw isOutage(error) ? error : http.down('it gave no access token');
  }
  if (!CRUMB.test(crumb)) throw http.down('it gave no access token');
  return { crumb, cookie: await jar.getCookieString(API) };
}

/** Yahoo's JSON endpoints. Each method returns nothing where Yahoo says that it has no such data. */
export class YahooClient {
  readonly #http: Http;
  #pass: Promise<Pass> | undefined;

  constructor(http: Http) {
    this.#http = http;
  }

  async get<T>(path: string, query: Query, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    return this.#read(await this.#send(path, query, {}, policy), schema);
  }

  /** For the endpoints that want a cookie and its crumb. */
  async getWithCrumb<T>(path: string, query: Query, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    const attempt = async (): Promise<Response> => {
      const pass = this.#currentPass(policy);
      const { crumb, cookie } = await pass;
      const response = await this.#send(path, { ...query, crumb }, { cookie }, policy);
      if (response.status === 401) this.#drop(pass);
      return response;
    };
    const first = await attempt();
    return this.#read(first.status === 401 ? await attempt() : first, schema);
  }

  #currentPass(policy: FetchPolicy): Promise<Pass> {
    if (this.#pass) return this.#pass;
    // This never runs at background priority, since a user's command may come to wait for the same crumb.
    const pass = fetchPass(this.#http, { ...policy, background: false });
    pass.catch(() => this.#drop(pass));
    this.#pass = pass;
    return pass;
  }

  /** Forgets a crumb that was refused, unless a newer one has already replaced it. */
  #drop(pass: Promise<Pass>): void {
    if (this.#pass === pass) this.#pass = undefined;
  }

  /** A redirect is not followed, since it would leave the configured address. */
  #send(path: string, query: Query, headers: Query, policy: FetchPolicy): Promise<Response> {
    return this.#http.fetch(`${API}${path}?${new URLSearchParams(query)}`, { headers, redirect: 'manual' }, policy);
  }

  async #read<T>(response: Response, schema: z.ZodType<T>): Promise<T | undefined> {
    const body = await response.text();
    if (response.status === 404 || (response.status === 400 && body.includes("Data doesn't exist"))) return undefined;
    if (!response.ok) throw this.#http.down(`HTTP ${response.status}`);
    let value: unknown;
    try {
      value = JSON.parse(body);
    } catch {
      throw this.#http.down('its reply was not JSON');
    }
    return this.#http.parse(schema, value);
  }
}
