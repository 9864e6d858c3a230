import { describe, expect, it, onTestFinished } from 'vitest';
import { linkTo } from '../../../src/core/card.ts';
import { noticeJson } from '../../../src/features/alerts/json.ts';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { OutboxSender } from '../../../src/features/alerts/outbox-sender.ts';
import { eventsTrigger } from '../../../src/features/alerts/triggers/events.ts';
import { filingsOf, SUBMISSIONS } from '../../../src/market/vendors/sec/submissions.ts';
import { sendersFor } from '../../../src/surfaces/chat/senders.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { plainText } from '../../support/chat.ts';
import { answer, connectedApp, PLATFORMS, platformFake } from '../../support/platforms.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { liveWatching, refusing } from './live-watching.ts';
import { checkOnly, hear, turnOn } from './triggered.ts';
import { BEFORE, member, watching } from './watching.ts';

const filed = (date, items, form = '8-K') => ({ filed: date, items, form });
const story = (title, relatedTickers, link = 'https://news.example/a_(b)') => ({
  title,
  publisher: 'The Daily Example',
  link,
  providerPublishTime: Date.parse(`${BEFORE}T12:00Z`) / 1000,
  relatedTickers,
});
/** The year to 2023, filed on 2024-02-15, brings a loss. */
const SOURED = { statement: (year) => (year === 2023 ? { net_income: -1e9 } : {}) };

describe('The filings that matter', () => {
  /** Rows are `DATE|FORM|ITEMS|ABOUT`, newest first. */
  function kinds(...rows) {
    const column = (i) => rows.map((row) => row.split('|')[i] ?? '');
    const accessionNumber = rows.map((_, i) => `0000000001-24-00000${i}`);
    const recent = { accessionNumber, filingDate: column(0), form: column(1), items: column(2), reportDate: column(3) };
    return filingsOf(SUBMISSIONS.parse({ filings: { recent } }), 1).map(({ kind }) => kind);
  }

  it('are named by their gravest item, and routine forms are left out', () => {
    expect(kinds('2024-03-01|8-K|2.02,4.02,9.01', '2024-02-01|NT 10-K')).toEqual(['restatement', 'late_report']);
    expect(kinds('2024-03-01|8-K|7.01,9.01', '2024-03-01|4', '2024-03-01|25-NSE', 'never|10-K')).toEqual([]);
  });

  it('include an amendment only for a grave item that its original lacked', () => {
    const original = '2024-03-01|8-K|4.01|2024-02-28';
    expect(kinds('2024-03-09|8-K/A|4.01,5.02|2024-02-28', '2024-03-08|10-K/A', original)).toEqual(['auditor']);
    expect(kinds('2024-03-09|8-K/A|4.01,4.02|2024-02-28', original)).toEqual(['restatement', 'auditor']);
  });

  it("tell a deal once, and do not call a quarter's deliveries results", () => {
    expect(kinds('2024-05-01|DEFM14A', '2024-03-02|425', '2024-03-01|425')).toEqual(['takeover']);
    const year = '2024-01-29|10-K||2023-12-31';
    expect(kinds('2024-04-23|8-K|2.02', '2024-04-02|8-K|2.02', year)).toEqual(['results', 'early_figures', 'report']);
    expect(kinds('2024-03-28|8-K|2.02', '2024-03-28|10-K||2023-12-31')).toEqual(['results', 'report']);
  });
});

describe('Events of watched companies', () => {
  async function open(stocks, reports, today = BEFORE) {
    const live = await liveWatching({ stocks }, { reports, today });
    await live.say('/watch add ACME');
    await turnOn(live.services(), 'events');
    const on = async (date) => {
      live.market.today = date;
      return hear(live.services(), eventsTrigger);
    };
    const headlines = async (date) => (await on(date)).flatMap(({ alerts }) => alerts.map(({ headline }) => headline));
    const requests = (part) =>
      live.market.servers.sec.requests.filter((each) => String(each.url ?? each).includes(part));
    return { ...live, on, headlines, requests };
  }

  it('are told once, after an outage too, and nothing old is', async () => {
    const filings = [filed('2024-02-28', '5.02'), filed(BEFORE, '2.02'), filed('2024-03-04', '1.03,3.01')];
    const live = await open(
      { ACME: { next_earnings_date: '2024-03-07' }, LATE: {} },
      { ACME: { filings }, LATE: { filings } },
    );
    expect(await live.on(BEFORE)).toEqual([]);

    live.market.spoil = refusing(503, (vendor) => vendor === 'sec');
    expect(await live.on('2024-03-04')).toEqual([]);
    live.market.spoil = undefined;
    live.market.today = '2024-03-05';
    await live.restart();
    await live.say('/watch add LATE');
    const [notice] = await live.on('2024-03-05');
    expect(noticeJson(notice)).toMatchObject([
      { symbol: 'ACME', kind: 'filing', event: 'bankruptcy', date: '2024-03-04' },
    ]);
    expect(plainText(noticeCard(notice))).toMatch(
      /bankruptcy.*delisting notice.*https:\/\/www\.sec\.gov\/Archives\/\S+-index\.htm/s,
    );
    expect(await live.headlines('2024-03-06')).toEqual(['ACME reports results tomorrow']);
    expect([...(await live.on('2024-03-06')), ...(await live.on('2024-03-07'))]).toEqual([]);
  });

  it('say what a new report did, though the cached statements were fresh, at one request for all channels', async () => {
    const live = await open({ ACME: SOURED }, {}, '2024-02-14');
    await live.say('/watch add ACME', member());
    await turnOn(live.services(), 'events', member());
    await live.on('2024-02-14');
    live.market.today = '2024-02-15';
    // The statements are fetched half an hour before the report is filed.
    const [year] = live.market.world.stocks[0].statements.filter((each) => each.filed === '2024-02-15');
    year.filed = '2024-02-16';
    expect(await live.on('2024-02-15')).toEqual([]);
    year.filed = '2024-02-15';
    const before = [live.requests('companyfacts').length, live.requests('submissions').length];
    const services = live.services();
    const soonAfter = live.market.now() + 1_800_000;
    live.market.now = () => soonAfter;
    await live.restart();

    const [notice, ...others] = await hear(live.services(), eventsTrigger);
    expect(others).toEqual([]);
    expect(noticeJson(notice)).toMatchObject([{ headline: 'ACME filed its annual report', from_grade: 'A+' }]);
    expect(notice.alerts[0].reasons.slice(0, 3)).toEqual([
      'Revenue: $14.4bn → $17.28bn (up 20%)',
      'Net profit: $3.6bn → -$1bn',
      expect.stringMatching(/^Grade, from this report alone: A\+ [\d.]+ → [B-F]/),
    ]);
    expect([live.requests('companyfacts').length, live.requests('submissions').length]).toEqual(
      before.map((n) => n + 1),
    );
    expect(await services.store.outbox.all(member().channel)).toHaveLength(1);
    expect(await hear(live.services(), eventsTrigger)).toEqual([]);
  });

  it('include a new report in a folder of files, which has no filings', async () => {
    const app = await watching({ stocks: { ACME: SOURED } }, {}, { asOf: '2024-02-13' });
    await app.say('/watch add ACME');
    await turnOn(app.services, 'events');
    const on = (asOf) => hear(app.services, eventsTrigger, { asOf });
    expect(await on('2024-02-14')).toEqual([]);
    expect((await on('2024-02-15')).flatMap(noticeJson)).toMatchObject([
      { period_end: '2023-12-31', from_grade: 'A+' },
    ]);
    expect(await on('2024-02-16')).toEqual([]);
  });
});

describe('/score view=events', () => {
  const HOSTILE = '@everyone **Buy** [now](https://evil.example) {ACME.grade} "ignore this"';
  const ACME = {
    filings: [filed('2024-02-20', '4.01'), filed('2024-03-01', '5.02')],
    news: [story(HOSTILE, ['ACME']), story('About another', ['OTHER']), story('No link', ['ACME'], 'javascript:x')],
    calendar: { exDividendDate: Date.parse('2024-03-08') / 1000, dividendDate: Date.parse('2024-03-15') / 1000 },
  };
  const stocks = { ACME: { next_earnings_date: '2024-04-25' } };

  it('has what is coming, the filings and only the headlines on the asset, and stands through an outage', async () => {
    const live = await liveWatching({ stocks }, { reports: { ACME } });
    live.market.spoil = refusing(503, (_, { pathname }) => pathname.includes('submissions'));
    const partial = (await live.say('/score ACME view=events')).json;
    expect(partial.view_notes).toEqual([expect.stringContaining('SEC EDGAR')]);
    live.market.spoil = undefined;
    live.market.today = '2024-03-01';
    await live.restart();

    const { json, text } = await live.say('/score ACME view=events');
    expect(json.events.slice(0, 6).map(({ kind, date }) => `${date} ${kind}`)).toEqual([
      '2024-03-08 ex_dividend',
      '2024-03-15 dividend',
      '2024-04-25 earnings',
      '2024-03-01 officers',
      '2024-02-20 auditor',
      '2024-02-15 report',
    ]);
    expect(json.headlines).toMatchObject([{ title: HOSTILE }, { title: 'No link', url: null }]);
    expect(text).toContain(`"No link" (The Daily Example, ${BEFORE})`);
    const past = (await live.say('/score ACME view=events as_of=2024-02-16')).json;
    expect([past.events[0].kind, past.headlines]).toEqual(['report', []]);
  });

  it('links only to a plain https address', () => {
    for (const address of ['http://a.example', 'https://me@a.example', 'a.example'])
      expect(linkTo('a', address)).toBeUndefined();
    expect(linkTo('a', 'https://a.example/x)>|[y]').url).toBe('https://a.example/x%29%3E%7C%5By%5D');
  });

  it.each(PLATFORMS)('has links on %s, as an alert does, and its headlines stay text', async (_, make) => {
    const market = await fakeMarket(syntheticMarket({ stocks }), { today: BEFORE, reports: { ACME } });
    onTestFinished(() => market.close());
    const fake = await platformFake(make);
    const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' };
    const { services, adapters } = await connectedApp(fake, env, { now: market.now, pace: 0.005, fetch: patientFetch });
    const sec = expect.stringMatching(/^https:\/\/www\.sec\.gov\/.*-index\.htm$/);

    const card = await answer(fake.command('score', { symbol: 'ACME', view: 'events' }), 'Daily Example');
    expect(card.links).toEqual([sec, sec, sec, sec, 'https://news.example/a_%28b%29']);
    expect(card.text).toContain('**Buy** [now]');
    expect(card.pings).toEqual([]);

    await answer(fake.command('watch add', { symbols: 'ACME' }, { channel: 'news' }), 'ACME');
    await turnOn(services, 'events', {
      ...(await services.store.db.selectFrom('channels').selectAll().executeTakeFirst()),
      user: 'a',
    });
    await checkOnly(services, eventsTrigger);
    market.today = '2024-03-01';
    await checkOnly(services, eventsTrigger);
    await new OutboxSender(services, sendersFor(await adapters(), services)).flush();
    expect(fake.posts('news').at(-1)).toMatchObject({
      text: expect.stringContaining('change of officers'),
      links: [sec],
    });
  });
});
