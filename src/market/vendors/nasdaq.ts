import type { Config } from '../../config.ts';
import { plural } from '../../lib/format.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import { Http } from '../http/http.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { normalizeSymbol } from '../symbols.ts';
import type { Vendor } from './vendor.ts';

const DIRECTORY_URL = 'https://www.nasdaqtrader.com/dynamic/SymDir/nasdaqtraded.txt';
const TRAILER = 'File Creation Time';

interface Fund {
  symbol: string;
  name: string;
}

/** The file is pipe-separated, with no quoting. Without its last line it was cut short, and gives nothing. */
export function parseFunds(text: string): Fund[] {
  const [header = [], ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()));
  if (!rows.pop()?.[0]?.startsWith(TRAILER)) return [];
  return rows.flatMap((row) => {
    const cell = (column: string): string => row[header.indexOf(column)] ?? '';
    const isFund = cell('ETF') === 'Y' && cell('Test Issue') === 'N' && cell('Symbol') !== '';
    return isFund ? [{ symbol: normalizeSymbol(cell('Symbol')), name: cell('Security Name') }] : [];
  });
}

export function nasdaqVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    {
      name: 'nasdaq',
      label: 'Nasdaq symbol directory',
      baseUrl: config.DISCOVERY_NASDAQ_URL,
      rate: { requests: 1, perMs: 1000 },
    },
    deps,
  );

  async function fetchFunds(policy: FetchPolicy): Promise<Fund[]> {
    const funds = parseFunds((await http.text(DIRECTORY_URL, policy)) ?? '');
    if (funds.length === 0) throw http.down('its reply was not the whole directory');
    return funds;
  }

  return {
    name: 'nasdaq',
    credit: http.label,
    async check(policy) {
      const { length } = await fetchFunds(policy);
      return { status: 'ok', text: `Provider nasdaq: the directory lists ${plural(length, 'ETF')}.` };
    },
    funds: (policy) => http.cached('funds', 'reference', policy, fetchFunds),
  };
}
