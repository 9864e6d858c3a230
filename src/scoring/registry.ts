import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';
import { type AssetType, NO_TRAITS, type Traits } from './asset-type.ts';
import { crypto } from './assets/crypto.ts';
import { etf } from './assets/etf.ts';
import { mutualFund } from './assets/mutual-fund.ts';
import { stock } from './assets/stock.ts';

export const ASSET_TYPES: readonly AssetType[] = [stock, etf, crypto, mutualFund];

export const TYPE_NAMES: readonly string[] = ASSET_TYPES.map((type) => type.name);

/** The types that a search of `all` covers. */
export const SEARCHED_TOGETHER: readonly AssetType[] = ASSET_TYPES.filter(({ traits }) => !traits.searchedApart);

const TRAITS: ReadonlyMap<string | undefined, Traits> = new Map(ASSET_TYPES.map(({ name, traits }) => [name, traits]));

/** By a type's exact name. An unknown type has none. */
export const traitsOf = (type: string | undefined): Traits => TRAITS.get(type) ?? NO_TRAITS;

const BY_WORD: ReadonlyMap<string, AssetType> = new Map(
  ASSET_TYPES.flatMap((type) =>
    [type.name, ...type.labels, ...(type.aliases ?? [])].map((word) => [word.toLowerCase(), type] as const),
  ),
);

/** By its name, or by any word that users have for it: `funds`, `Coins`. */
export const findType = (word: string): AssetType | undefined => BY_WORD.get(word.trim().toLowerCase());

export function typeNamed(word: string): AssetType {
  const type = findType(word);
  if (!type) throw new UserError(`${quoted(word)} is not an asset type. Use ${listed(TYPE_NAMES, 'or')}.`);
  return type;
}
