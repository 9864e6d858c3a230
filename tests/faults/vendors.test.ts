import { expect, it } from 'vitest';
import { chance } from './story.ts';
import { CRASHES, ENDPOINTS, runVendorTrial, VENDORS } from './vendor-trial.ts';

const { FAULT_TRIAL, FAULT_SEED: seed = '1' } = process.env;

const wholeVendors = VENDORS.map((vendor) => ({ vendor }));
/** With `all`, Alpaca stands behind Yahoo, and FRED behind the publishers. Without it, neither has a second. */
const SET_UPS = [
  ...[...wholeVendors, ...ENDPOINTS].map((failing) => ({ failing, vendors: 'all' })),
  ...[{ vendor: 'fred' }, { vendor: 'yahoo' }, ENDPOINTS[0]].map((failing) => ({ failing, vendors: 'usual' })),
];
const EVERY = SET_UPS.flatMap((each) =>
  ['hours', 'weeks'].map((span) => ({
    ...each,
    span,
    name: `${each.failing.vendor}${each.failing.path ?? ''} fails for ${span}, among ${each.vendors} vendors`,
  })),
);
const CHOSEN =
  FAULT_TRIAL === 'full' ? EVERY : EVERY.toSorted((a, b) => chance(seed, a.name) - chance(seed, b.name)).slice(0, 3);

/** Only Yahoo's charts are the sole source of any prices, and only for stocks and funds where Alpaca is off. */
const hidesPrices = ({ failing, vendors }, type) =>
  vendors === 'usual' &&
  type !== 'crypto' &&
  failing.vendor === 'yahoo' &&
  (failing.path === undefined || failing.prices !== undefined);

it.each(CHOSEN)(
  'sends each alert at the first check that has its prices, and no false one, when $name',
  async (trial) => {
    const { baseline, checks, refused } = await runVendorTrial(trial.failing, { ...trial, seed });
    expect(Object.keys(baseline).filter((symbol) => !baseline[symbol])).toEqual(['DEBT']);
    expect(refused).toBeGreaterThan(0);

    const line = ({ day, hour }, symbol, kind) => `day ${day}, hour ${hour}: ${symbol} ${kind}`;
    const owed = CRASHES.map(({ symbol, type, day }) => {
      const first = checks.find((check) => check.day >= day && !(check.down && hidesPrices(trial, type)));
      return line(first, symbol, 'a_plus_lost');
    });
    const sent = checks.flatMap((check) => check.alerts.map((alert) => ({ check, ...alert })));
    const [notices, changes] = [true, false].map((wanted) =>
      sent.filter(({ kind }) => (kind === 'no_firm_grade') === wanted),
    );
    expect(changes.map(({ check, asset, kind }) => line(check, asset.symbol, kind)).sort()).toEqual(owed.sort());

    // A notice that an asset cannot be graded comes once, during a long outage, and names the vendor.
    if (trial.span === 'weeks') expect(new Set(notices.map(({ asset }) => asset.id)).size).toBe(notices.length);
    for (const { check, reasons } of notices) {
      expect(check.down).toBe(true);
      expect(reasons[0].toLowerCase().replace('new york fed', 'nyfed')).toContain(trial.failing.vendor);
    }
  },
  300_000,
);
