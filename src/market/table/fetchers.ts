import { mapWithPauses } from '../../runtime/event-loop.ts';
import type { AssetSource } from '../assets/source.ts';
import type { Answer, Suppliers } from '../providers/live/vendor-chain.ts';
import { keepCloses } from './closes.ts';
import type { Cells } from './row.ts';

/** The groups of columns that bulk calls fill. */
export type Fetched = 'statements' | 'quotes' | 'closes';

interface Fetcher<T> {
  /** In the plural, for users. */
  label: string;
  /** How many symbols are fetched and stored at a time. Without it, one call answers for all. */
  perCall?: number;
  /** Nothing where no vendor has such a call. */
  fetch(
    symbols: readonly string[],
    suppliers: Suppliers,
    source: AssetSource,
  ): Promise<Answer<Map<string, T>> | undefined>;
}

export const FETCHERS: { [Group in Fetched]: Fetcher<NonNullable<Cells[Group]>['value']> } = {
  statements: {
    label: 'statements',
    async fetch(_, { vendors }) {
      const found = await vendors.first((vendor, policy) => vendor.filers?.(policy));
      return found && { ...found, value: new Map(found.value.map(({ symbol, name, ...filer }) => [symbol, filer])) };
    },
  },
  quotes: {
    label: 'quotes',
    perCall: 250,
    async fetch(symbols, { vendors, lists }, source) {
      const found = await vendors.first((vendor, policy) => vendor.quotes?.(symbols, policy));
      const value = new Map<string, NonNullable<Cells['quotes']>['value']>();
      for (const [symbol, given] of found?.value ?? []) {
        const quote = source.claim?.(given, lists);
        if (quote) value.set(symbol, { ...quote, usdSize: await vendors.inUsd(quote.size, quote.currency) });
      }
      return found && { ...found, value };
    },
  },
  closes: {
    label: 'closes',
    perCall: 100,
    async fetch(symbols, { vendors }) {
      const found = await vendors.first((vendor, policy) => vendor.closes?.(symbols, policy));
      const index = found && (await vendors.optional((vendor, policy) => vendor.series?.('sp500', policy, 'recent')));
      const kept = await mapWithPauses(
        [...(found?.value ?? [])],
        ([symbol, closes]) => [symbol, keepCloses(closes, index?.value)] as const,
      );
      return found && { ...found, value: new Map(kept) };
    },
  },
};
