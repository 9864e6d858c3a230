import type { Config } from '../../config.ts';
import { plural } from '../../scoring/format.ts';
import { Http } from '../http/http.ts';
import type { Need } from '../http/need.ts';
import type { Wiring } from '../http/transport.ts';
import type { LiveSource } from '../live/sources.ts';
import { normalizeSymbol } from '../symbols.ts';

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

export function nasdaqSource(config: Config, wiring: Wiring): LiveSource {
  const http = new Http(
    {
      name: 'nasdaq',
      label: 'Nasdaq symbol directory',
      baseUrl: config.DISCOVERY_NASDAQ_URL,
      rate: { requests: 1, perMs: 1000 },
    },
    wiring,
  );

  async function fetchFunds(need: Need): Promise<Fund[]> {
    const funds = parseFunds((await http.text(DIRECTORY_URL, need)) ?? '');
    if (funds.length === 0) throw http.down('its reply was not the whole directory');
    return funds;
  }

  return {
    name: 'nasdaq',
    credit: http.label,
    async check(need) {
      const { length } = await fetchFunds(need);
      return { status: 'ok', text: `Provider nasdaq: the directory lists ${plural(length, 'ETF')}.` };
    },
    funds: (need) => http.cached('funds', 'reference', need, fetchFunds),
  };
}
