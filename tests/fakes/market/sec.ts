import { addDays, addMonths, toDay } from '../../../src/lib/dates.ts';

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
  NetCashProvidedByUsedInOperatingActivities: { read: (year) => year.operatingCashFlow },
  PaymentsToAcquirePropertyPlantAndEquipment: { read: (year) => year.capex },
  WeightedAverageNumberOfDilutedSharesOutstanding: { unit: 'shares', read: (year) => year.dilutedShares },
  StockholdersEquity: { instant: true, read: (year) => year.equity },
  LongTermDebtNoncurrent: { instant: true, read: (year) => year.debt || undefined },
  Assets: { instant: true, read: totalAssets },
  LiabilitiesAndStockholdersEquity: { instant: true, read: totalAssets },
  Liabilities: { instant: true, read: totalLiabilities },
};

/** A year goes to the calendar year that it overlaps most, and a balance to the nearest quarter's end. */
function frameOf(end, instant) {
  const middle = new Date((toDay(end) - (instant ? 45 : 182)) * 86_400_000);
  return `CY${middle.getUTCFullYear()}${instant ? `Q${Math.floor(middle.getUTCMonth() / 3) + 1}I` : ''}`;
}

const filedOn = (year) => year.filed ?? addDays(year.periodEnd, 90);

function factOf({ cik }, year, { instant, read }) {
  const val = read(year, cik);
  if (val === undefined) return [];
  const start = instant ? undefined : addDays(addMonths(year.periodEnd, -12), 1);
  const accn = `${String(cik).padStart(10, '0')}-${year.periodEnd.slice(2, 4)}-000001`;
  return [{ start, end: year.periodEnd, val, accn }];
}

function companyFacts(world, stock) {
  const tags = Object.entries(TAGS).flatMap(([name, tag]) => {
    const facts = world.filed(stock).flatMap((year) =>
      factOf(stock, year, tag).map((fact) => ({
        ...fact,
        fy: Number(year.periodEnd.slice(0, 4)),
        fp: 'FY',
        form: '10-K',
        filed: filedOn(year),
        frame: frameOf(year.periodEnd, tag.instant),
      })),
    );
    return facts.length > 0 ? [[name, { label: name, description: name, units: { [tag.unit ?? 'USD']: facts } }]] : [];
  });
  return { body: { cik: stock.cik, entityName: stock.name, facts: { 'us-gaap': Object.fromEntries(tags) } } };
}

/** By frame, the filers' years that fall in it. */
function placeYears(filers) {
  const frames = new Map();
  for (const stock of filers) {
    for (const year of stock.statements) {
      for (const ccp of [frameOf(year.periodEnd, false), frameOf(year.periodEnd, true)]) {
        if (!frames.has(ccp)) frames.set(ccp, []);
        frames.get(ccp).push({ stock, year, filed: filedOn(year) });
      }
    }
  }
  return frames;
}

function frame(world, frames, [, name, uom, ccp]) {
  const tag = TAGS[name];
  if (!tag || uom !== (tag.unit ?? 'USD') || ccp.endsWith('I') !== Boolean(tag.instant)) return undefined;
  const facts = (frames.get(ccp) ?? [])
    .filter(({ filed }) => filed <= world.today)
    .flatMap(({ stock, year }) =>
      factOf(stock, year, tag).map((fact) => [
        stock.cik,
        { ...fact, cik: stock.cik, entityName: stock.name, loc: 'US-DE' },
      ]),
    );
  // A frame has one value for each filer.
  const data = [...new Map(facts).values()];
  const about = { taxonomy: 'us-gaap', tag: name, ccp, uom, label: name, description: name };
  return data.length > 0 ? { body: { ...about, pts: data.length, data } } : undefined;
}

export function sec(world) {
  const filers = world.stocks.filter(({ traits }) => (traits.region ?? 'US') === 'US');
  const frames = placeYears(filers);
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
    if (asked) return frame(world, frames, asked);
    const cik = Number(pathname.match(/^\/api\/xbrl\/companyfacts\/CIK(\d{10})\.json$/)?.[1]);
    const stock = filers.find((each) => each.cik === cik);
    return stock && companyFacts(world, stock);
  };
}
