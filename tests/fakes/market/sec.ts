import { addDays, addMonths, toDay } from '../../../src/lib/dates.ts';
import { monthEnd, yearToDate } from './quarters.ts';

/** A year that gives no debt has no totals either, or it would read as a full balance sheet with no borrowings. */
export const totalAssets = ({ equity, debt }) =>
  equity === undefined || debt === undefined ? undefined : 2 * Math.abs(equity) + debt;
export const totalLiabilities = (year) => totalAssets(year) && totalAssets(year) - year.equity;

const TAGS = {
  // Filers differ in the tag that they use for revenue.
  Revenues: { read: (year, cik) => (cik % 2 ? year.revenue : undefined) },
  RevenueFromContractWithCustomerExcludingAssessedTax: { read: (year, cik) => (cik % 2 ? undefined : year.revenue) },
  OperatingIncomeLoss: { read: (year) => year.operatingIncome },
  NetIncomeLoss: { read: (year) => year.netIncome },
  NetCashProvidedByUsedInOperatingActivities: { cash: true, read: (year) => year.operatingCashFlow },
  PaymentsToAcquirePropertyPlantAndEquipment: { cash: true, read: (year) => year.capex },
  WeightedAverageNumberOfDilutedSharesOutstanding: { unit: 'shares', read: (year) => year.dilutedShares },
  StockholdersEquity: { instant: true, read: (year) => year.equity },
  LongTermDebtNoncurrent: { instant: true, read: (year) => year.debt || undefined },
  Assets: { instant: true, read: totalAssets },
  LiabilitiesAndStockholdersEquity: { instant: true, read: totalAssets },
  Liabilities: { instant: true, read: totalLiabilities },
  OtherLiabilities: { instant: true, read: (year) => totalLiabilities(year) && totalLiabilities(year) - year.debt },
};

/** A year goes to the calendar year that it overlaps most, and a quarter or a balance to the nearest calendar quarter. */
function frameOf(end, kind) {
  const middle = new Date((toDay(end) - (kind === 'year' ? 182 : 45)) * 86_400_000);
  const quarter = `Q${Math.floor(middle.getUTCMonth() / 3) + 1}`;
  return `CY${middle.getUTCFullYear()}${{ year: '', quarter, instant: `${quarter}I` }[kind]}`;
}

const filedOn = (year) => year.filed ?? addDays(year.periodEnd, 90);
const quartersAtSec = (stock) => (stock.secLacksQuarters ? [] : (stock.quarters ?? []));
const startOf = ({ periodEnd }, kind) =>
  addDays(kind === 'year' ? addMonths(periodEnd, -12) : monthEnd(periodEnd, -3), 1);

function factOf({ cik }, period, start, { instant, read }, report = period) {
  const val = read(period, cik);
  if (val === undefined) return [];
  const accn = `${String(cik).padStart(10, '0')}-${report.periodEnd.slice(2, 4)}-0000${report.periodEnd.slice(5, 7)}`;
  return [{ start: instant ? undefined : start, end: period.periodEnd, val, accn }];
}

/**
 * A 10-Q gives the year to date and the quarter, each beside the same span a year before. Cash flows have no quarter of
 * their own, and the balance sheet stands beside the one at the year's end.
 */
function quarterlyReport(stock, quarter, tag) {
  const soFar = yearToDate(stock, quarter);
  const yearEnd = stock.statements.filter(({ periodEnd }) => periodEnd === addDays(soFar.start, -1));
  const yearAgo = stock.quarters.filter(({ periodEnd }) => periodEnd === monthEnd(quarter.periodEnd, -12));
  const spans = (own) => {
    const [whole, start] = [yearToDate(stock, own), startOf(own, 'quarter')];
    return tag.cash || whole.start === start ? [whole] : [whole, { ...own, start }];
  };
  const periods = tag.instant ? [...yearEnd, quarter] : [...yearAgo, quarter].flatMap(spans);
  const about = {
    fy: Number(monthEnd(addDays(soFar.start, -1), 12).slice(0, 4)),
    fp: `Q${Math.round((toDay(quarter.periodEnd) - toDay(soFar.start)) / 91)}`,
    form: '10-Q',
    filed: quarter.filed,
  };
  return periods
    .flatMap((period) => factOf(stock, period, period.start, tag, quarter))
    .map((fact) => ({ ...fact, ...about }));
}

function companyFacts(world, stock) {
  const years = world.filed(stock);
  const quarters = quartersAtSec(stock).filter(({ filed }) => filed <= world.today);
  const tags = Object.entries(TAGS).flatMap(([name, tag]) => {
    const annual = years.flatMap((year) =>
      factOf(stock, year, startOf(year, 'year'), tag).map((fact) => ({
        ...fact,
        fy: Number(year.periodEnd.slice(0, 4)),
        fp: 'FY',
        form: '10-K',
        filed: filedOn(year),
        frame: frameOf(year.periodEnd, tag.instant ? 'instant' : 'year'),
      })),
    );
    const facts = [...annual, ...(tag.unit ? [] : quarters.flatMap((quarter) => quarterlyReport(stock, quarter, tag)))];
    return facts.length > 0 ? [[name, { label: name, description: name, units: { [tag.unit ?? 'USD']: facts } }]] : [];
  });
  return { body: { cik: stock.cik, entityName: stock.name, facts: { 'us-gaap': Object.fromEntries(tags) } } };
}

/** By frame, the filers' years and quarters that fall in it. */
function placePeriods(filers) {
  const frames = new Map();
  const place = (stock, period, kind) => {
    for (const ccp of [frameOf(period.periodEnd, kind), frameOf(period.periodEnd, 'instant')]) {
      if (!frames.has(ccp)) frames.set(ccp, []);
      frames.get(ccp).push({ stock, period, kind, filed: filedOn(period) });
    }
  };
  for (const stock of filers) {
    for (const year of stock.statements) place(stock, year, 'year');
    for (const quarter of quartersAtSec(stock)) place(stock, quarter, 'quarter');
  }
  return frames;
}

function frame(world, frames, [, name, uom, ccp]) {
  const tag = TAGS[name];
  if (!tag || uom !== (tag.unit ?? 'USD') || ccp.endsWith('I') !== Boolean(tag.instant)) return undefined;
  const facts = (frames.get(ccp) ?? [])
    .filter(({ filed }) => filed <= world.today)
    .flatMap(({ stock, period, kind }) =>
      factOf(stock, period, startOf(period, kind), tag).map((fact) => [
        stock.cik,
        { ...fact, cik: stock.cik, entityName: stock.name, loc: 'US-DE' },
      ]),
    );
  // A frame has one value for each filer.
  const data = [...new Map(facts).values()];
  const about = { taxonomy: 'us-gaap', tag: name, ccp, uom, label: name, description: name };
  return data.length > 0 ? { body: { ...about, pts: data.length, data } } : undefined;
}

/** A report for each period, and whatever a test puts in the listing's `filings`: `{ form, filed, items }`. */
function submissions(world, stock) {
  const reports = (periods, form) => periods.map((each) => ({ ...each, form, filed: filedOn(each) }));
  const rows = [
    ...reports(stock.statements, '10-K'),
    ...reports(quartersAtSec(stock), '10-Q'),
    ...(stock.filings ?? []),
  ]
    .map((row, i) => ({ ...row, id: `${String(stock.cik).padStart(10, '0')}-24-${String(i).padStart(6, '0')}` }))
    .filter(({ filed }) => filed <= world.today)
    .sort((a, b) => b.filed.localeCompare(a.filed));
  const recent = {
    accessionNumber: rows.map(({ id }) => id),
    filingDate: rows.map(({ filed }) => filed),
    reportDate: rows.map(({ periodEnd, filed }) => periodEnd ?? filed),
    form: rows.map(({ form }) => form),
    items: rows.map(({ items }) => items ?? ''),
  };
  return { body: { cik: String(stock.cik), name: stock.name, filings: { recent, files: [] } } };
}

export const NO_SUCH_KEY = {
  status: 404,
  body: '<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>NoSuchKey</Code></Error>',
};

export function sec(world) {
  const filers = world.stocks.filter(({ traits }) => (traits.region ?? 'US') === 'US');
  const frames = placePeriods(filers);
  return ({ pathname }, { headers }) => {
    if (!/\S+@\S+/.test(headers['user-agent'] ?? ''))
      return { status: 403, body: 'Your Request Originates from an Undeclared Automated Tool' };
    if (pathname === '/files/company_tickers.json')
      return { body: { ...filers.map(({ cik, ticker, name }) => ({ cik_str: cik, ticker, title: name })) } };
    if (pathname === '/files/company_tickers_exchange.json') {
      const data = filers.map(({ cik, name, ticker }) => [cik, name, ticker, 'NYSE']);
      return { body: { fields: ['cik', 'name', 'ticker', 'exchange'], data } };
    }
    const asked = pathname.match(/^\/api\/xbrl\/frames\/us-gaap\/(\w+)\/(\w+)\/(\w+)\.json$/);
    if (asked) return frame(world, frames, asked) ?? NO_SUCH_KEY;
    const [, list, number] = pathname.match(/^\/(?:api\/xbrl\/companyfacts|(submissions))\/CIK(\d{10})\.json$/) ?? [];
    const cik = Number(number);
    const stock = filers.find((each) => each.cik === cik);
    return stock ? (list ? submissions : companyFacts)(world, stock) : NO_SUCH_KEY;
  };
}
