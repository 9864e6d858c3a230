import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { addDays, addMonths, daysBetween } from '../../src/lib/dates.ts';
import { deriveFigures, knownFigures } from '../../src/market/measure.ts';
import { statementsOf } from '../../src/market/vendors/sec/company-facts.ts';
import { framesFor, pointsOf } from '../../src/market/vendors/sec/frames.ts';
import { filersOf } from '../../src/market/vendors/sec/tickers.ts';
import { runAtOnce } from '../../src/runtime/event-loop.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../src/scoring/settings.ts';
import { publicBy, statementFigures } from '../../src/scoring/statements.ts';
import { prefilterOf } from '../../src/screening/prefilter.ts';
import { screen } from '../../src/screening/screen.ts';
import { dataSetOf } from '../support/data-sets.ts';
import { describeWithRealData, shared } from './shared.ts';

const stock = typeNamed('stock');
/** Every fourth month, so that the dates fall on each part of the filing season. */
const DATES = Array.from({ length: 15 }, (_, i) => addMonths('2021-01-05', 4 * i));
const TAGS = new Set(framesFor(DATES[0]).map(({ tag }) => tag));
const NEAR_A_PLUS = 0.85;
/** Every company gets prices that earn full marks, so that many more are near A+ than ever were. */
const BEST_PRICES = {
  region: 'US',
  market_cap: 1e11,
  price_vs_200d: 0.1,
  ma50_vs_200d: 0.1,
  return_12m: 0.2,
  rsi_14: 50,
  volatility: 0.2,
  max_drawdown: 0.1,
  beta: 1,
  price_earnings: 20,
};

/** The SEC puts a span of 365 or 91 days, give or take 30, in the calendar period that it fits best. */
function frameOf({ start, end }) {
  const days = start && daysBetween(start, end);
  const [year, month] = addDays(end, days > 300 ? -182 : -45).split('-');
  const quarter = `CY${year}Q${Math.ceil(Number(month) / 3)}`;
  if (!start) return `${quarter}I`;
  return Math.abs(days - 365) <= 30 ? `CY${year}` : Math.abs(days - 91) <= 30 ? quarter : undefined;
}

/** The days from a fact's end to the end of its frame's calendar period. */
function misfit({ end }, frame) {
  const [, year, quarter = 4] = frame.match(/^CY(\d+)(?:Q(\d))?/);
  return Math.abs(daysBetween(end, addDays(addMonths(`${year}-01-01`, 3 * quarter), -1)));
}

/** A company's full statements, and by tag and frame the facts that could stand there, in the order of the SEC's choice. */
function readCompany(file, cik) {
  const reply = JSON.parse(gunzipSync(readFileSync(shared('filings', 'companyfacts', file))));
  const facts = new Map();
  for (const tag of TAGS) {
    for (const fact of reply.facts['us-gaap']?.[tag]?.units.USD ?? []) {
      const frame = frameOf(fact);
      if (frame)
        facts.set(tag + frame, [...(facts.get(tag + frame) ?? []), { ...fact, cik, off: misfit(fact, frame) }]);
    }
  }
  for (const each of facts.values()) each.sort((a, b) => a.off - b.off || b.filed.localeCompare(a.filed));
  return { symbol: file.replace('.json.gz', ''), cik, facts, statements: statementsOf(reply) };
}

function bulkFigures(companies, date) {
  const frames = framesFor(date).map(({ tag, period }) => {
    const data = companies.flatMap(({ facts }) => facts.get(tag + period)?.find(({ filed }) => filed <= date) ?? []);
    return { tag, points: pointsOf({ data }) };
  });
  const tickers = companies.map(({ symbol, cik }) => [symbol, cik, symbol]);
  return new Map(runAtOnce(filersOf(tickers, frames, date)).map(({ symbol, figures }) => [symbol, figures]));
}

describeWithRealData('the bulk figures of real filings', () => {
  it('never put the ceiling under the score of a company that is A+ or near it, and still rule out many', () => {
    const companies = readdirSync(shared('filings', 'companyfacts')).map((file, i) => readCompany(file, i + 1));
    const listed = dataSetOf(shared('market')).assets(stock).rows;
    const prefilter = prefilterOf(stock, { settings });
    const ceiling = prefilter.ceiling({});
    const seen = { near: 0, aPlus: 0, ruledOut: 0 };
    const tooLow = [];
    for (const date of DATES) {
      const bulk = bulkFigures(companies, date);
      const snapshots = companies.map(({ symbol, statements: { years = [], quarters = [] } = {} }) => {
        const full = statementFigures(publicBy(years, date), date, 1, publicBy(quarters, date));
        const figures = deriveFigures(stock, knownFigures(stock, listed.get(symbol).traits, BEST_PRICES, full));
        return { asset: { id: symbol }, figures, doubts: [] };
      });
      const { aPlus, others } = screen(
        stock,
        { snapshots, macro: { indicators: {} }, origin: { warnings: [] } },
        { settings },
      );
      for (const { snapshot, graded } of [...aPlus, ...others].filter(({ graded }) => graded.score >= NEAR_A_PLUS)) {
        // A filer that the frames do not list is never looked at.
        const figures = bulk.get(snapshot.asset.id);
        const barred = snapshot.figures.negative_equity;
        if (!barred && (figures ? ceiling(figures) : 0) < graded.score - 1e-9)
          tooLow.push({ symbol: snapshot.asset.id, date, score: graded.score, figures, full: snapshot.figures });
        seen.near++;
      }
      seen.aPlus += aPlus.length;
      seen.ruledOut += [...bulk.values()].filter((figures) => ceiling(figures) < prefilter.threshold).length;
    }
    expect(tooLow).toEqual([]);
    expect(seen.near).toBeGreaterThan(300);
    expect(seen.aPlus).toBeGreaterThan(20);
    expect(seen.ruledOut).toBeGreaterThan((companies.length * DATES.length) / 4);
  }, 120_000);
});
