import type { Config } from '../../config.ts';
import { pause } from '../../runtime/event-loop.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import { Http } from '../http/http.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { normalizeSymbol } from '../symbols.ts';
import { SCREENER, stocksOf } from './nasdaq-screener.ts';
import type { ListedStock, Vendor } from './vendor.ts';

const DIRECTORY_URL = 'https://www.nasdaqtrader.com/dynamic/SymDir/nasdaqtraded.txt';
const SCREENER_URL = 'https://api.nasdaq.com/api/screener/stocks?download=true&exchange=';
const EXCHANGES = ['nasdaq', 'nyse', 'amex'];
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

  // The screener is another host, which can be down by itself.
  const screener = new Http(
    {
      name: 'nasdaq-screener',
      label: 'Nasdaq stock screener',
      baseUrl: config.DISCOVERY_NASDAQ_URL,
      rate: { requests: 4, perMs: 1000 },
      // It is reported never to answer a client whose name is not a browser's.
      headers: { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0' },
    },
    deps,
  );

  async function fetchStocks(policy: FetchPolicy): Promise<{ at: number; stocks: ListedStock[] }> {
    const stocks = await Promise.all(
      EXCHANGES.map(async (exchange) => {
        const reply = await screener.json(SCREENER_URL + exchange, SCREENER, policy);
        await pause();
        return stocksOf(reply?.data.rows ?? []);
      }),
    );
    if (stocks.flat().length === 0) throw screener.down('it listed no stocks');
    return { at: deps.now(), stocks: stocks.flat() };
  }

  async function fetchFunds(policy: FetchPolicy): Promise<Fund[]> {
    const funds = parseFunds((await http.text(DIRECTORY_URL, policy)) ?? '');
    if (funds.length === 0) throw http.down('its reply was not the whole directory');
    return funds;
  }

  return {
    name: 'nasdaq',
    credit: http.label,
    stocks: (policy) => screener.cached('stocks', 'quote', policy, fetchStocks),
    funds: (policy) => http.cached('funds', 'reference', policy, fetchFunds),
  };
}
