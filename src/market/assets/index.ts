import { crypto } from './crypto.ts';
import { etf } from './etf.ts';
import { mutualFund } from './mutual-fund.ts';
import type { AssetSource } from './source.ts';
import { stock } from './stock.ts';

export const ASSET_SOURCES: readonly AssetSource[] = [stock, etf, crypto, mutualFund];

/** A type without one has no live data, and only the figures that follow from prices or that a file states. */
export const sourceOf = (type: string): AssetSource | undefined => ASSET_SOURCES.find(({ name }) => name === type);
