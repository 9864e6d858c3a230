import { both, firstOf, known, largest, type Maybe, near, plus, type Read } from './amounts.ts';
import type { Revenues } from './taxonomy.ts';

const CONTRACTS = 'RevenueFromContractWithCustomerExcludingAssessedTax';
const CONTRACTS_WITH_TAX = 'RevenueFromContractWithCustomerIncludingAssessedTax';
const TOTALS = ['Revenues', 'RevenuesNetOfInterestExpense', 'RegulatedAndUnregulatedOperatingRevenue'];
/** Totals of single industries, most of them from before the revenue standard of 2018. */
const INDUSTRY_TOTALS = [
  'SalesRevenueNet',
  'RealEstateRevenueNet',
  'RegulatedOperatingRevenue',
  'ElectricUtilityRevenue',
  'UtilityRevenue',
  'HealthCareOrganizationRevenue',
  'OilAndGasRevenue',
  'RefiningAndMarketingRevenue',
  'RevenueMineralSales',
  'ContractsRevenue',
  'FoodAndBeverageRevenue',
];

export const REVENUE_ANCHORS: readonly string[] = [...TOTALS, CONTRACTS, CONTRACTS_WITH_TAX, 'SalesRevenueNet'];

/** Revenue as the rest of the income statement implies it: a profit, plus the costs that were taken off to reach it. */
function impliedRevenues(read: Read): number[] {
  const costs = firstOf(read, 'CostsAndExpenses', 'BenefitsLossesAndExpenses');
  return known(
    grossProfitAndCost(read),
    both(read('OperatingIncomeLoss'), costs),
    both(read('OperatingIncomeLoss'), read('OperatingExpenses')),
    both(read('IncomeLossFromContinuingOperationsBeforeIncomeTaxesExtraordinaryItemsNoncontrollingInterest'), costs),
  );
}

const grossProfitAndCost = (read: Read): Maybe =>
  both(read('GrossProfit'), firstOf(read, 'CostOfRevenue', 'CostOfGoodsAndServicesSold', 'CostOfGoodsSold'));

/** Every figure that could be the total, the likeliest first. */
function candidates(read: Read): [string, number][] {
  const tagged = (tag: string): [string, Maybe] => [tag, read(tag)];
  const contracts = firstOf(read, CONTRACTS, CONTRACTS_WITH_TAX);
  const rent = firstOf(read, 'OperatingLeaseLeaseIncome', 'LeaseIncome', 'OperatingLeasesIncomeStatementLeaseRevenue');
  const netInterest = read('InterestIncomeExpenseNet');
  const all: [string, Maybe][] = [
    // A lender's revenue is counted after the interest that it pays.
    tagged('RevenuesNetOfInterestExpense'),
    tagged('Revenues'),
    ['interest and fees', both(netInterest, read('NoninterestIncome'))],
    tagged('RegulatedAndUnregulatedOperatingRevenue'),
    // Rent and interest are not revenue from contracts with customers, so for a landlord that tag is a side line.
    [
      'rent',
      (rent ?? 0) > (contracts ?? 0) ? (near(rent, both(contracts, rent)) ? rent : plus(rent, contracts)) : undefined,
    ],
    tagged(CONTRACTS),
    tagged(CONTRACTS_WITH_TAX),
    ['contracts and the rest', both(contracts, read('RevenueNotFromContractWithCustomer'))],
    ...INDUSTRY_TOTALS.slice(0, 1).map(tagged),
    ['goods and services', plus(read('SalesRevenueGoodsNet'), read('SalesRevenueServicesNet'))],
    ...INDUSTRY_TOTALS.slice(1).map(tagged),
    ['gross profit and its cost', grossProfitAndCost(read)],
  ];
  return all.filter((each): each is [string, number] => (each[1] ?? -1) >= 0);
}

/** Excise tax is collected for the state. It comes off where the filing itself shows revenue without it. */
function withoutExcise(read: Read, gross: number, all: [string, number][]): [string, number] | undefined {
  const net = gross - (read('ExciseAndSalesTaxes') ?? 0);
  if (net < gross * 0.99) return all.find(([, value]) => near(value, net, 0.001));
  return undefined;
}

export function gaapRevenues(read: Read): Revenues {
  const all = candidates(read);
  const stated = all.filter(([name]) => name !== 'gross profit and its cost');
  const implied = impliedRevenues(read);
  // Some filers put a side line under a tag that is meant for the total.
  const top = largest(
    ...all.map(([name, value]) => (name === CONTRACTS_WITH_TAX ? (read(CONTRACTS) ?? value) : value)),
  );
  const whole = ([, value]: [string, number]): boolean => value >= (top ?? 0) / 2;
  const likeliest = all.find(whole);
  if (!likeliest) return new Map();
  // Others put a total there from before sales between segments were taken out. The income statement tells.
  const addsUp = ([, value]: [string, number]): boolean => implied.some((each) => near(each, value, 0.001));
  const best = stated.filter(whole).find(addsUp) ?? likeliest;
  return new Map([withoutExcise(read, best[1], all) ?? best, ...all]);
}
