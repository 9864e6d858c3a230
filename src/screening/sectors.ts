import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';
import type { Snapshot, Universe } from '../market/provider.ts';
import type { AssetType } from '../scoring/asset-type.ts';

export type Described = Pick<Snapshot, 'asset' | 'figures'>;
export type Searched = Pick<Universe, 'lookedAt'> & { snapshots: readonly Described[] };

/** The least yield at which a stock counts as a dividend stock. */
const DIVIDEND_YIELD = 0.02;

/** Everyday words for a sector, with the words that data sources have for it. */
const SYNONYMS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    'finance|financial': ['financial'],
    'it|tech|technology': ['tech'],
    'semi|chip|chipmaker': ['semiconductor'],
    'reit|property': ['realestate', 'reit'],
    'medical|healthcare': ['healthcare'],
    banking: ['bank'],
    'defence|defense': ['defense', 'defence'],
    'staple|consumerstaple': ['consumerstaple', 'consumerdefensive'],
    'discretionary|consumerdiscretionary': ['consumerdiscretionary', 'consumercyclical'],
    'car|auto|automaker': ['automobile', 'automanufacturer'],
    fixedincome: ['bond'],
    'sp500|sandp500|snp500|spx': ['sp500'],
    ai: ['artificialintelligence'],
  }).flatMap(([words, meant]) => words.split('|').map((word) => [word, meant] as const)),
);
const WELL_KNOWN =
  /^(bond|bank|biotech|commodit|communication|consumer|dividend|energy|equity|gold|health|industrial|insurance|material|oil|pharma|realestate|retail|semiconductor|software|telecom|treasur|utilit)(y|ical)?$/;

/** Endings that make another word of a stem, as in Goldman and Golden. */
const OTHER_WORD = /^(man|en)$/;

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

const stemOf = (sector: string): string =>
  wordsOf(sector)
    .join('')
    .replace(/(ies|s)$/, '');

/** Whether a name has one of the stems, from the start of a word: `tech` is not in biotechnology. */
function says(name: string, stems: readonly string[]): boolean {
  const words = wordsOf(name);
  const text = words.join('');
  let at = 0;
  return words.some((word) => {
    at += word.length;
    const start = at - word.length;
    return stems.some((stem) => text.startsWith(stem, start) && !OTHER_WORD.test(text.slice(start + stem.length, at)));
  });
}

/** Whether the words are a sector that people often ask for, whatever the data holds. */
export const isSector = (sector: string): boolean => SYNONYMS.has(stemOf(sector)) || WELL_KNOWN.test(stemOf(sector));

/**
 * Matches the widest level that has such a name, so that `energy` is a sector and no industry of another. Past what it
 * holds, a fund is matched by its index or its own name, since most sources give no index.
 */
export function sectorFilter(
  type: AssetType,
  { snapshots, lookedAt }: Searched,
  sector: string,
  mustExist: boolean = true,
): (snapshot: Described) => boolean {
  const stem = stemOf(sector);
  const stems = SYNONYMS.get(stem) ?? (stem ? [stem] : []);
  if (type.traits.hasStatements && stem === 'dividend')
    return ({ figures }) => Number(figures.dividend_yield) >= DIVIDEND_YIELD;
  const levels: Set<string>[] = [];
  for (const { figures } of snapshots) {
    type.sectors?.(figures).forEach((name, level) => {
      levels[level] ??= new Set();
      if (name) levels[level].add(name);
    });
  }
  const matching = (test: (name: string) => boolean): [number, Set<string>] => {
    const matches = levels.map((names) => new Set([...names].filter(test)));
    const level = matches.findIndex((names) => names.size > 0);
    return [level, matches[level] ?? new Set()];
  };
  const [level, matches] = matching((name) => says(name, stems));
  const byName = type.traits.hasHoldings && level !== 0;
  const named = new Set(
    byName ? snapshots.filter(({ asset }) => says(asset.name, stems)).map(({ asset }) => asset.id) : [],
  );
  if (matches.size + named.size > 0)
    return (snapshot) => named.has(snapshot.asset.id) || matches.has(type.sectors?.(snapshot.figures)[level] ?? '');
  const [partLevel, parts] = matching((name) => stem.length > 3 && stemOf(name).includes(stem));
  if (parts.size > 0) return ({ figures }) => parts.has(type.sectors?.(figures)[partLevel] ?? '');
  // The funnel keeps few assets, so a valid sector may match none of them. That is an empty result, not an error.
  if (lookedAt !== undefined || (!mustExist && isSector(sector))) return () => false;
  const known = [...(levels[0] ?? [])].sort().map((name) => name.replaceAll('_', ' '));
  const hint = known.length > 0 ? ` Try ${listed(known, 'or')}.` : '';
  throw new UserError(`No ${type.labels[1]} are in the sector ${quoted(sector)}.${hint}`, 'not_found');
}
