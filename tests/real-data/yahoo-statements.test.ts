import { expect, it } from 'vitest';
import { statementsReply } from '../../src/market/vendors/yahoo/statements.ts';
import { recording } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const parsed = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);

/** Yahoo answers for every series in one reply, while each recording holds one kind. */
function yahoo(...names) {
  const result = names.flatMap((name) => parsed(recording('yahoo', `timeseries-${name}`)).timeseries.result);
  return statementsReply.parse({ timeseries: { result } });
}

/** The value that a company last filed with the SEC under a tag, for a span or at a day. */
function filings(symbol) {
  const concepts = parsed(recording('sec', `companyfacts-${symbol}`)).facts['us-gaap'];
  return (tag, end, start) => concepts[tag].units.USD.findLast((fact) => fact.end === end && fact.start === start).val;
}

const APPLE_REVENUE = 'RevenueFromContractWithCustomerExcludingAssessedTax';

describeWithRealData("Yahoo's statements against the SEC's", () => {
  it("gives Apple's twelve months to December 2024 and its balance sheet as filed", () => {
    const filed = filings('AAPL');
    const trailing = (tag) =>
      filed(tag, '2024-09-28', '2023-10-01') +
      filed(tag, '2024-12-28', '2024-09-29') -
      filed(tag, '2023-12-30', '2023-10-01');
    const balance = (tag) => filed(tag, '2024-12-28');
    expect(yahoo('AAPL-all-annual', 'AAPL-all-quarterly').quarters.at(-1)).toEqual({
      periodEnd: '2024-12-31',
      lines: expect.objectContaining({ inventory: balance('InventoryNet'), total_assets: balance('Assets') }),
      revenue: trailing(APPLE_REVENUE),
      operatingIncome: trailing('OperatingIncomeLoss'),
      netIncome: trailing('NetIncomeLoss'),
      operatingCashFlow: trailing('NetCashProvidedByUsedInOperatingActivities'),
      capex: trailing('PaymentsToAcquirePropertyPlantAndEquipment'),
      equity: balance('StockholdersEquity'),
      debt: balance('LongTermDebtNoncurrent') + balance('LongTermDebtCurrent') + balance('CommercialPaper'),
    });
  });

  it('gives a balance sheet alone for a quarter with too few before it, and nothing twice', () => {
    const { quarters } = yahoo('AAPL-all-annual', 'AAPL-all-quarterly');
    expect(quarters.map(({ periodEnd }) => periodEnd)).toEqual(['2024-03-31', '2024-06-30', '2024-12-31']);
    expect(quarters[1]).toEqual({
      periodEnd: '2024-06-30',
      lines: expect.not.objectContaining({ gross_profit: expect.any(Number) }),
      equity: filings('AAPL')('StockholdersEquity', '2024-06-29'),
      debt: 101_304e6,
    });
  });

  it("gives Apple's twelve months to June 2025 as filed", () => {
    const filed = filings('AAPL');
    const trailing = (tag) =>
      filed(tag, '2024-09-28', '2023-10-01') +
      filed(tag, '2025-06-28', '2024-09-29') -
      filed(tag, '2024-06-29', '2023-10-01');
    const { quarters } = yahoo('AAPL-income_statement_annual-2025H2', 'AAPL-income_statement_quarterly-2025H2');
    expect(quarters.at(-1)).toMatchObject({
      periodEnd: '2025-06-30',
      revenue: trailing(APPLE_REVENUE),
      netIncome: trailing('NetIncomeLoss'),
    });
  });

  it("gives Alphabet's income and cash flow as filed", () => {
    const filed = filings('GOOGL');
    const { years } = yahoo('GOOGL-cash_flow_annual-2025H2');
    expect(years).toHaveLength(4);
    for (const year of years) {
      const own = (tag) => filed(tag, year.periodEnd, `${year.periodEnd.slice(0, 4)}-01-01`);
      expect(year).toMatchObject({
        netIncome: own('NetIncomeLoss'),
        operatingCashFlow: own('NetCashProvidedByUsedInOperatingActivities'),
        capex: own('PaymentsToAcquirePropertyPlantAndEquipment'),
      });
    }
  });
});
