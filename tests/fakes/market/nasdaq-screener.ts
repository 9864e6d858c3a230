const SECTORS = {
  'Information Technology': 'Technology',
  Financials: 'Finance',
  'Financial Services': 'Finance',
  Healthcare: 'Health Care',
  'Consumer Cyclical': 'Consumer Discretionary',
  'Communication Services': 'Telecommunications',
  Materials: 'Basic Materials',
};
const EXCHANGES = ['nasdaq', 'nyse', 'amex'];

/** What else an exchange lists. Each has a size, and the day's largest move. */
const SIDE_ISSUES = [
  ['ZSIDE^A', 'Side Issues Inc. Depositary Shares'],
  ['ZSIDW', 'Side Issues Inc. Warrant'],
  ['ZSIDU', 'Side Issues Inc. Units'],
].map(([symbol, name]) => ({ symbol, name, lastsale: '$0.01', pctchange: '-90.000%', marketCap: '9000000000.00' }));

/** A stock's `nasdaq` replaces cells of its row, such as the sector. Without `download`, a reply has another shape. */
export function screener(world, query) {
  const exchange = EXCHANGES.indexOf(query.get('exchange'));
  if (query.get('download') !== 'true' || exchange < 0) return { body: { data: { table: { rows: [] } } } };
  const rows = world.stocks
    .filter(({ traits, cik }) => (traits.region ?? 'US') === 'US' && cik % 3 === exchange)
    .map((stock) => {
      const [before, last] = [-2, -1].map((at) => world.series(stock).values.at(at));
      return {
        symbol: stock.symbol.replace('.', '/'),
        name: `${stock.name} Common Stock`,
        lastsale: last ? `$${last.toFixed(2)}` : '',
        pctchange: before ? `${((last / before - 1) * 100).toFixed(3)}%` : '',
        marketCap: (world.figures(stock).market_cap ?? 0).toFixed(2),
        sector: SECTORS[stock.traits.sector] ?? stock.traits.sector ?? '',
        industry: stock.traits.industry ?? '',
        ...stock.nasdaq,
      };
    });
  return {
    body: { data: { rows: exchange === 0 ? [...rows, ...SIDE_ISSUES] : rows }, message: null, status: { rCode: 200 } },
  };
}
