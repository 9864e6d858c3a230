import { addDays, addMonths, toDay } from '../../../src/scoring/dates.ts';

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
        filed: year.filed ?? addDays(year.periodEnd, 90),
        frame: frameOf(year.periodEnd, tag.instant),
      })),
    );
    return facts.length > 0 ? [[name, { label: name, description: name, units: { [tag.unit ?? 'USD']: facts } }]] : [];
  });
  return { body: { cik: stock.cik, entityName: stock.name, facts: { 'us-gaap': Object.fromEntries(tags) } } };
}

function frame(world, filers, [, name, uom, ccp]) {
  const tag = TAGS[name];
  if (!tag || uom !== (tag.unit ?? 'USD')) return undefined;
  const near = ({ periodEnd }) => Math.abs(periodEnd.slice(0, 4) - ccp.slice(2, 6)) <= 1;
  const data = filers.flatMap((stock) =>
    world
      .filed({
        statements: stock.statements.filter((year) => near(year) && frameOf(year.periodEnd, tag.instant) === ccp),
      })
      .slice(-1)
      .flatMap((year) => factOf(stock, year, tag))
      .map((fact) => ({ ...fact, cik: stock.cik, entityName: stock.name, loc: 'US-DE' })),
  );
  const about = { taxonomy: 'us-gaap', tag: name, ccp, uom, label: name, description: name };
  return data.length > 0 ? { body: { ...about, pts: data.length, data } } : undefined;
}

export function sec(world) {
  const filers = world.stocks.filter(({ traits }) => (traits.region ?? 'US') === 'US');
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
    if (asked) return frame(world, filers, asked);
    const cik = Number(pathname.match(/^\/api\/xbrl\/companyfacts\/CIK(\d{10})\.json$/)?.[1]);
    const stock = filers.find((each) => each.cik === cik);
    return stock && companyFacts(world, stock);
  };
}
