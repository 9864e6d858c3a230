import type { Config } from '../../../config.ts';
import { memoized } from '../../../lib/collections.ts';
import { dateOf } from '../../../lib/dates.ts';
import { runWithPauses } from '../../../runtime/event-loop.ts';
import { METHOD_VERSION } from '../../../scoring/method.ts';
import type { Statements } from '../../../scoring/statements.ts';
import { latestStatement } from '../../../scoring/statements.ts';
import type { Filing } from '../../events.ts';
import type { DataKind, FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import type { Vendor } from '../vendor.ts';

import { COMPANY_FACTS, statementsOf } from './company-facts.ts';
import { FRAME, type Frame, framesFor, INCOME_TAGS, type Point, pointsOf } from './frames.ts';
import { filingsOf, SUBMISSIONS } from './submissions.ts';
import { commonShares, companyOf, filersOf, isUsSymbol, TICKERS, type Ticker, tickersOf } from './tickers.ts';

const TICKERS_URL = 'https://www.sec.gov/files/company_tickers.json';
const API = 'https://data.sec.gov/api/xbrl';
const SUBMISSIONS_URL = 'https://data.sec.gov/submissions';
/** Some two years of a large company's. */
const FILINGS_KEPT = 30;

const fileOf = (cik: number): string => `CIK${String(cik).padStart(10, '0')}.json`;

/** The latest years of net income are a few of some 200 frames, and all frames have one shape. */
const isInSample = ({ tag, period, kind }: Frame): boolean =>
  tag === INCOME_TAGS[0] && kind === 'report' && !period.includes('Q');

const companiesOf = memoized((tickers: Ticker[]) =>
  commonShares(tickers).map(([symbol, , name]) => ({ symbol, name })),
);

export function secVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    {
      name: 'sec',
      label: 'SEC EDGAR',
      baseUrl: config.DISCOVERY_SEC_URL,
      // The SEC allows 10 requests a second, to clients that say how to reach their operator.
      rate: { requests: 8, perMs: 1000 },
      // Its data is served from Amazon S3, which answers so for a company or a frame with no figures.
      notFound: /<Code>NoSuchKey<\/Code>/,
      headers: { 'user-agent': `Aplus ${config.DISCOVERY_CONTACT_EMAIL ?? ''}`.trim() },
    },
    deps,
  );

  const tickers = (policy: FetchPolicy, kind: DataKind = 'reference'): Promise<Ticker[]> =>
    http.cached('tickers', kind, policy, async (policy) => {
      const rows = tickersOf((await http.json(TICKERS_URL, TICKERS, policy)) ?? {});
      if (rows.length === 0) throw http.down('its list of tickers was missing');
      return rows;
    });

  async function fetchStatements(cik: number, policy: FetchPolicy): Promise<Statements | undefined> {
    const reply = await http.json(`${API}/companyfacts/${fileOf(cik)}`, COMPANY_FACTS, policy);
    return reply && statementsOf(reply);
  }

  async function fetchFilings(cik: number, policy: FetchPolicy): Promise<Filing[] | undefined> {
    const reply = await http.json(`${SUBMISSIONS_URL}/${fileOf(cik)}`, SUBMISSIONS, policy);
    return reply && filingsOf(reply, cik).slice(0, FILINGS_KEPT);
  }

  const cikOf = async (symbol: string, policy: FetchPolicy): Promise<number | undefined> =>
    isUsSymbol(symbol) ? (await tickers(policy)).find(([each]) => each === symbol)?.[1] : undefined;

  const frame = ({ tag, period, kind }: Frame, policy: FetchPolicy): Promise<Point[]> =>
    http.cached(`frame:${tag}:${period}`, kind, policy, async (policy) =>
      pointsOf((await http.json(`${API}/frames/us-gaap/${tag}/USD/${period}.json`, FRAME, policy)) ?? { data: [] }),
    );

  return {
    name: 'sec',
    credit: http.label,

    async statements(symbol, policy) {
      const cik = await cikOf(symbol, policy);
      if (cik === undefined) return undefined;
      // The cache holds statements as they were read, so a new method must not find those of an older one.
      const key = `filings-v2:${METHOD_VERSION}:${cik}`;
      const found = await http.cached(
        key,
        'report',
        policy,
        (policy) => fetchStatements(cik, policy),
        ({ storedAt }) => storedAt >= Math.max(policy.freshAfter('report'), policy.statementsAfter ?? 0),
      );
      // Where a company has stopped filing, the next vendor may have newer years.
      return found && latestStatement(found.years, dateOf(deps.now())) ? found : undefined;
    },

    async filings(symbol, known, policy) {
      const cik = known ?? (await cikOf(symbol, policy));
      return cik
        ? http.cached(`submissions:${cik}`, 'quote', policy, (policy) => fetchFilings(cik, policy))
        : undefined;
    },

    async company(symbol, cik, policy) {
      // A watch gives a number, and must learn of a change of ticker within a day.
      return isUsSymbol(symbol)
        ? companyOf(await tickers(policy, cik ? 'report' : 'reference'), symbol, cik)
        : undefined;
    },

    companies: async (policy) => companiesOf(await tickers(policy)),

    async filers(policy, extent) {
      const date = dateOf(deps.now());
      const listed = await tickers(policy);
      const frames = framesFor(date).filter((each) => extent !== 'sample' || isInSample(each));
      const loads = frames.map(async (each) => ({ tag: each.tag, points: await frame(each, policy) }));
      // Every frame that can be had is cached before a failure is reported, so that the next call resumes.
      await Promise.allSettled(loads);
      return runWithPauses(filersOf(listed, await Promise.all(loads), date));
    },
  };
}
