import { firstOf, type Maybe, minus, near, plus, type Read } from './amounts.ts';
import type { Period } from './taxonomy.ts';

// Income and equity both belong to the parent's shareholders, preferred ones included, and not to minority owners.

export const INCOME_ANCHORS: readonly string[] = [
  'NetIncomeLoss',
  'ProfitLoss',
  'NetIncomeLossAvailableToCommonStockholdersBasic',
];

function minorityIncome(flow: Read): Maybe {
  return (
    flow('NetIncomeLossAttributableToNoncontrollingInterest') ??
    plus(
      flow('NetIncomeLossAttributableToNonredeemableNoncontrollingInterest'),
      flow('NetIncomeLossAttributableToRedeemableNoncontrollingInterest'),
    )
  );
}

function minorityEquity(balance: Read): Maybe {
  return (
    firstOf(
      balance,
      'MinorityInterest',
      'NonredeemableNoncontrollingInterest',
      'PartnersCapitalAttributableToNoncontrollingInterest',
      'MembersEquityAttributableToNoncontrollingInterest',
    ) ??
    plus(
      balance('MinorityInterestInOperatingPartnerships'),
      balance('MinorityInterestInJointVentures'),
      balance('OtherMinorityInterests'),
    )
  );
}

export const groupEquity = (balance: Read): Maybe =>
  firstOf(
    balance,
    'StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest',
    'PartnersCapitalIncludingPortionAttributableToNoncontrollingInterest',
    'LimitedLiabilityCompanyLlcMembersEquityIncludingPortionAttributableToNoncontrollingInterest',
  );

export function gaapEquity(balance: Read): Maybe {
  const stated = firstOf(balance, 'StockholdersEquity', 'PartnersCapital', 'MembersEquity');
  const group = groupEquity(balance);
  const minority = minorityEquity(balance);
  const derived = minus(group, minority);
  if (stated === undefined || derived === undefined) return stated ?? derived;
  // A note may put one part of equity under the tag for all of it. Then the balance sheet adds up without that figure.
  const liabilities = balance('Liabilities');
  const addsUp = liabilities !== undefined && near(minus(balance('Assets'), liabilities), group);
  return addsUp && minority !== undefined && !near(stated, derived, 0.5) ? derived : stated;
}

export function gaapNetIncome({ flow, balance, shares, perShare }: Period): Maybe {
  const parent = flow('NetIncomeLoss');
  const group = flow('ProfitLoss');
  const minority = minorityIncome(flow);
  const preferred = firstOf(
    flow,
    'PreferredStockDividendsIncomeStatementImpact',
    'PreferredStockDividendsAndOtherAdjustments',
  );
  const common = firstOf(
    flow,
    'NetIncomeLossAvailableToCommonStockholdersBasic',
    'NetIncomeLossAvailableToCommonStockholdersDiluted',
  );
  const fromCommon = common === undefined ? undefined : common + (preferred ?? 0);
  const perCommonShare = firstOf(perShare, 'EarningsPerShareBasic', 'EarningsPerShareBasicAndDiluted');
  const count = shares('WeightedAverageNumberOfSharesOutstandingBasic');
  const fromShares = perCommonShare && count ? perCommonShare * count + (preferred ?? 0) : undefined;

  if (parent !== undefined) {
    // Some filers put the whole group's income under the parent's tag. What the common shares earned gives that away.
    const own = parent - (minority ?? 0);
    const earned = fromCommon ?? fromShares;
    const isGroups = near(own, earned, 0.02) && !near(parent, earned, 0.02) && near(parent, group ?? parent);
    return isGroups ? own : parent;
  }
  if (group === undefined) return fromCommon;
  const own = group - (minority ?? 0);
  if (fromCommon !== undefined) return minority !== undefined && near(own, fromCommon, 0.1) ? own : fromCommon;
  if (minority !== undefined) return own;
  // With large minority owners and no word on their share, the group's income would overstate the return on equity.
  const isShared = !near(gaapEquity(balance) ?? 0, groupEquity(balance) ?? gaapEquity(balance) ?? 0, 0.1);
  return !isShared || near(group, fromShares, 0.05) ? group : undefined;
}
