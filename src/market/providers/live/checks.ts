import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { count } from '../../../lib/format.ts';
import type { Lists } from './lists.ts';
import type { VendorChain } from './vendor-chain.ts';

async function findDeadSymbols(vendors: VendorChain, { stocks, ucits, benchmarks }: Lists): Promise<Diagnostic> {
  const symbols = [
    ...new Set([...stocks.keys(), ...ucits.keys(), ...[...benchmarks].flatMap(([fund, { symbol }]) => [fund, symbol])]),
  ].sort();
  const quotes = await vendors.first((vendor, policy) => vendor.quotes?.(symbols, policy));
  if (!quotes)
    return {
      status: 'fail',
      text: 'Lists: no provider here gives quotes.',
      fix: 'Add yahoo to DISCOVERY_DATA_PROVIDERS.',
    };
  const dead = symbols.filter((symbol) => !quotes.value.has(symbol));
  const text = `Lists: ${count(symbols.length - dead.length)} of ${count(symbols.length)} symbols are known.`;
  if (dead.length === 0) return { status: 'ok', text };
  return {
    status: 'warn',
    text: `${text} These are not: ${dead.join(', ')}.`,
    fix: 'Discovery skips them. Add their new symbols in DISCOVERY_LISTS_DIR.',
  };
}

export const checkLists = (vendors: VendorChain, lists: Lists): Promise<Diagnostic> =>
  findDeadSymbols(vendors, lists).catch((error: Error) => ({
    status: 'fail',
    text: `Lists: ${error.message}`,
    fix: 'Check the network.',
  }));
