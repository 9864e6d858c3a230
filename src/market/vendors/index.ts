import type { Config, VendorName } from '../../config.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { alpacaVendor } from './alpaca.ts';
import { alphaVantageVendor } from './alpha-vantage.ts';
import { coinGeckoVendor } from './coingecko/coingecko.ts';
import { fredVendor } from './fred.ts';
import { nasdaqVendor } from './nasdaq.ts';
import { blsVendor } from './publishers/bls.ts';
import { cboeVendor } from './publishers/cboe.ts';
import { nyFedVendor } from './publishers/nyfed.ts';
import { treasuryVendor } from './publishers/treasury.ts';
import { secVendor } from './sec/sec.ts';
import type { Vendor } from './vendor.ts';
import { yahooVendor } from './yahoo/yahoo.ts';

/** Each is named as in `DISCOVERY_DATA_PROVIDERS`. */
export const VENDORS: Readonly<Record<VendorName, (config: Config, deps: ProviderDeps) => Vendor>> = {
  sec: secVendor,
  yahoo: yahooVendor,
  alpaca: alpacaVendor,
  nasdaq: nasdaqVendor,
  coingecko: coinGeckoVendor,
  treasury: treasuryVendor,
  nyfed: nyFedVendor,
  cboe: cboeVendor,
  bls: blsVendor,
  fred: fredVendor,
  alpha_vantage: alphaVantageVendor,
};
