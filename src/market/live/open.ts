import type { Config, LiveName } from '../../config.ts';
import type { Wiring } from '../http/transport.ts';
import { alphaVantageSource } from '../providers/alpha-vantage.ts';
import { coinGeckoSource } from '../providers/coingecko/coingecko.ts';
import { fredSource } from '../providers/fred.ts';
import { nasdaqSource } from '../providers/nasdaq.ts';
import { secSource } from '../providers/sec/sec.ts';
import { yahooSource } from '../providers/yahoo/yahoo.ts';
import { LiveProvider } from './live.ts';
import type { LiveSource } from './sources.ts';

const SOURCES: Readonly<Record<LiveName, (config: Config, wiring: Wiring) => LiveSource>> = {
  sec: secSource,
  yahoo: yahooSource,
  nasdaq: nasdaqSource,
  coingecko: coinGeckoSource,
  fred: fredSource,
  alpha_vantage: alphaVantageSource,
};

export const openLive = (names: readonly LiveName[], config: Config, wiring: Wiring): LiveProvider =>
  new LiveProvider(
    names.map((name) => SOURCES[name](config, wiring)),
    config,
    wiring,
  );
