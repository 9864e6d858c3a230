import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { noticeCard } from '../../src/features/alerts/notice-card.ts';
import { movesTrigger } from '../../src/features/alerts/triggers/moves.ts';
import { filingsOf, SUBMISSIONS } from '../../src/market/vendors/sec/submissions.ts';
import { headlinesReply } from '../../src/market/vendors/yahoo/headlines.ts';
import { companyReply } from '../../src/market/vendors/yahoo/profile.ts';
import { hear, turnOn } from '../features/alerts/triggered.ts';
import { plainText, testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const POPULAR = 'AAPL MSFT NVDA AMZN GOOGL META TSLA BRK.B JPM V UNH LLY COST WMT NFLX AMD PLTR DIS KO XOM'.split(' ');

/** The big moves of 2025 as `DATE SYMBOL`, from the file's own text and with none of the product's code. */
function workedOut() {
  const csv = gunzipSync(readFileSync(shared('market/stock/prices.csv.gz'))).toString();
  const lines = csv.match(new RegExp(`^(${POPULAR.join('|')}),202[45]-.*`, 'gm')).map((line) => line.split(','));
  const bySymbol = (symbol) => lines.filter(([own]) => own === symbol).map(([, date, close]) => [date, Number(close)]);
  const moves = POPULAR.flatMap((symbol) => {
    const rows = bySymbol(symbol);
    const returns = rows.map(([, close], i) => Math.log(close / rows[i - 1]?.[1]));
    const usual = (i) => Math.hypot(...returns.slice(i - 60, i)) / Math.sqrt(60);
    const isBig = (i) => Math.abs(Math.expm1(returns[i])) >= 0.03 && Math.abs(returns[i]) >= 3 * usual(i);
    return rows.filter(([date], i) => date.startsWith('2025') && isBig(i)).map(([date]) => `${date} ${symbol}`);
  });
  return {
    moves,
    dates: bySymbol('AAPL')
      .map(([date]) => date)
      .filter((date) => date.startsWith('2025')),
  };
}

const filingsIn = (name) =>
  filingsOf(SUBMISSIONS.parse(JSON.parse(gunzipSync(readFileSync(shared('feeds/submissions', name))).toString())), 1);
const reply = (path) => JSON.parse(readFileSync(shared('feeds', path), 'utf8')).response.bodyJson;

describeWithRealData('Big moves and events on real data', () => {
  it('tells each big move of 20 popular stocks in 2025 on its day, and nothing twice', async () => {
    const { say, services } = await testApp(filesEnv(shared('market')), { asOf: '2024-12-31' });
    const { error, json } = await say(`/watch add ${POPULAR.join(',')}`);
    expect([error, json?.added.length]).toEqual([undefined, 20]);
    await turnOn(services, 'moves');
    const { moves, dates } = workedOut();
    const told = [];
    const messages = new Map();
    for (const asOf of dates) {
      const [notice, another] = await hear(services, movesTrigger, { asOf });
      expect(another).toBeUndefined();
      if (!notice) continue;
      told.push(...notice.alerts.map(({ asset }) => `${asOf} ${asset.symbol}`));
      messages.set(asOf, plainText(noticeCard(notice)));
    }

    expect(told.sort()).toEqual(moves.sort());
    expect(messages.get('2025-04-17')).toContain('UNH fell 22.4%');
    expect(messages.get('2025-04-17')).not.toContain('whole market');
    expect(messages.get('2025-05-13')).toContain('UNH fell 17.8%');
    expect(messages.get('2025-04-09')).toContain('The whole market moved on 2025-04-09: the S&P 500 rose 9.5%');
  });

  it("finds Tesla's four results of a year, and does not count its deliveries", () => {
    const dates = (kind) =>
      filingsIn('TSLA.json.gz').flatMap((each) => (each.kind === kind && each.date >= '2022' ? each.date : []));
    expect(dates('results')).toEqual(['2022-10-19', '2022-07-20', '2022-04-20', '2022-01-26']);
    expect(dates('early_figures')).toEqual(['2022-10-03', '2022-07-05', '2022-04-04', '2022-01-03']);
  });

  it("reads every list of filings, and finds a bankruptcy but no delisting in Apple's matured bonds", () => {
    const kinds = new Map(
      readdirSync(shared('feeds/submissions')).map((name) => [name, filingsIn(name).map(({ kind }) => kind)]),
    );
    expect(kinds.get('CIK0001009672.json.gz')).toEqual(
      expect.arrayContaining(['bankruptcy', 'delisting', 'late_report']),
    );
    expect(kinds.get('AAPL.json.gz').slice(0, 30)).not.toContain('delisting');
    expect(kinds.get('SMEGF.json.gz')).toEqual([]);
  });

  it("keeps only the headlines on an asset, and reads the dividend's days", () => {
    const headlines = (symbol) => headlinesReply(symbol).parse(reply(`news/search-${symbol}.json`));
    expect(['AAPL', 'ABBV', 'QQQ'].map((symbol) => headlines(symbol).length)).toEqual([3, 3, 0]);
    const dividend = (symbol) =>
      companyReply.parse(reply(`calendar/quoteSummary-calendarEvents-${symbol}.json`)).dividend;
    expect(dividend('AAPL')).toEqual({ exDate: '2025-02-10', payDate: '2025-02-13' });
    expect(dividend('OCDO.L')).toBeUndefined();
  });
});
