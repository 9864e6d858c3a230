import type { Config, VendorName } from '../../config.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { alphaVantageVendor } from './alpha-vantage.ts';
import { coinGeckoVendor } from './coingecko/coingecko.ts';
import { fredVendor } from './fred.ts';
import { nasdaqVendor } from './nasdaq.ts';
import { secVendor } from './sec/sec.ts';
import type { Vendor } from './vendor.ts';
import { yahooVendor } from './yahoo/yahoo.ts';

/** Each is named as in `DISCOVERY_DATA_PROVIDERS`. */
export const VENDORS: Readonly<Record<VendorName, (config: Config, deps: ProviderDeps) => Vendor>> = {
  sec: secVendor,
  yahoo: yahooVendor,
  nasdaq: nasdaqVendor,
  coingecko: coinGeckoVendor,
  fred: fredVendor,
  alpha_vantage: alphaVantageVendor,
};
