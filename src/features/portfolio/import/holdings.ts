import { groupBy, unique } from '../../../lib/collections.ts';
import { UserError } from '../../../lib/errors.ts';
import { quoted, someOf } from '../../../lib/format.ts';
import type { Market } from '../../../market/market.ts';
import { mapSideBySide, pause } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { type Holding, keyOf, labelOf, merged, requireRoom } from '../holdings.ts';
import type { ColumnChoice } from './choice.ts';
import { labelOf as labelOfRow, masked } from './identity.ts';
import { asNamesake, isBare, type Match, matchLot } from './match.ts';
import type { Positions } from './positions.ts';
import { readPositions } from './read.ts';
import { NO_EVIDENCE } from './section-rows.ts';
import { isKnownCoin } from './symbols.ts';

/** Words that only the name of a share or a fund has. */
const SECURITY = /\b(ETF|UCITS|ETC|funds?|trust|index|inc|corp|plc|ltd|AG|SE|ord|class [A-C])\b|fonds\b/i;

function lostCostNotes(lots: readonly Holding[], holdings: readonly Holding[]): string[] {
  const costed = new Set(lots.filter(({ cost }) => cost).map(keyOf));
  const lost = holdings.filter((each) => !each.cost && costed.has(keyOf(each))).map(labelOf);
  if (lost.length === 0) return [];

  return [`The cost is left out of ${someOf(lost)}: not every lot has one in the same currency.`];
}

/** Checks each bare ticker against the rest of its file, which may be of coins, or of another country's market. */
function inCompany(lots: readonly Holding[], matches: readonly Match[]): Match[] {
  const hasCoins = matches.some(({ holding }) => traitsOf(holding.asset?.type).onChain);
  const strangers = matches.filter(({ holding }) => !holding.asset).length;
  const isAbroad =
    !hasCoins && matches.some(({ agrees }) => agrees === false) && strangers > Math.max(1, lots.length / 2);
  return matches.map((match, i) => {
    const [lot, { asset }] = [lots[i], match.holding];
    if (!lot || !isBare(lot)) return match;
    if (isAbroad && !lot.quotedIn) {
      const { price, cost, ...unvalued } = asset ? asNamesake(lot, asset) : match.holding;
      const doubt =
        'By their prices, these are not US listings, so they are not matched or valued. Add a column of ISINs, exchanges or currencies.';
      return { holding: unvalued, doubt };
    }
    const mayBeCoin = hasCoins && !match.agrees && !lot.isSecurity && isKnownCoin(lot.symbol ?? '');
    if (!asset || traitsOf(asset.type).onChain || !mayBeCoin) return match;
    return {
      ...match,
      doubt: `Check ${lot.symbol}: it was read as ${asset.name}. For the coin, write crypto:${lot.symbol}.`,
    };
  });
}

/** The holdings in a file, with the assets that the providers know. */
export async function holdingsIn(
  market: Market,
  bytes: Uint8Array,
  name: string,
  choice?: ColumnChoice,
): Promise<Omit<Positions, 'positions'> & { holdings: Holding[] }> {
  const { positions, notes, ...read } = await readPositions(bytes, name, choice);
  await pause();
  // One ticker can be two assets, so rows are merged only where they say the same about it.
  const groups = [
    ...groupBy(positions, (row) =>
      [keyOf(row), row.type, row.quotedIn, row.isin ? '' : row.name, row.date, row.trades && row.line].join('\n'),
    ).values(),
  ];
  await pause();
  requireRoom(merged(positions));
  const lots = groups.flatMap((group) => merged(group.map(({ line, trades, ...holding }) => holding)));
  const match = ([i, lot]: [number, Holding]): Promise<Match> =>
    matchLot(market, lot, groups[i]?.[0]?.line ?? 0, groups[i]?.[0]?.trades);
  // The first look-up loads the provider's lists. The others would all wait for that, and then run in one go.
  const first = await Promise.all([...lots.entries()].slice(0, 1).map(match));
  const matches = inCompany(lots, [...first, ...(await mapSideBySide([...lots.entries()].slice(1), match))]);
  const code = read.readAs.format === 'text' ? /^[A-Z\d.:-]{1,8}$/ : /^\S+( \w{1,2})?$/;
  const isNamed = ({ asset, isin, symbol = '', name = '' }: Holding): boolean =>
    Boolean(asset ?? isin) || code.test(symbol) || SECURITY.test(name);
  const kept: Holding[] = [];
  const eachRow: Holding[] = [];
  for (const [i, { holding }] of matches.entries()) {
    const { asset, price, cost, quantity, quotedIn, type } = holding;
    const skip = (reason: string): number =>
      read.skipped.push({ line: groups[i]?.[0]?.line ?? 0, label: labelOfRow(holding), reason });
    if (!asset && !type && price?.amount === 1 && (cost?.amount ?? 1) === 1) {
      skip('its price is 1, so it counts as cash');
      read.cash.push({ label: labelOfRow(holding), amount: quantity, currency: price.currency ?? quotedIn });
    } else if (isNamed(holding) || price || cost) {
      kept.push(holding);
      if (price || cost || asset) eachRow.push(...(groups[i] ?? []).map((row) => ({ ...row, asset })));
    } else skip(NO_EVIDENCE);
  }
  // A shop's list has names, quantities and prices too.
  if (
    (kept.length > 0 || read.cash.length === 0) &&
    !kept.some((each) => isNamed(each) || (each.price && read.readAs.namesFunds))
  ) {
    const example = quoted(masked(labelOf(lots[0] ?? { quantity: 0 })));
    throw new UserError(
      `${masked(name)} names no asset that was found: for ${example}, ${matches[0]?.trouble?.replace(/\.$/, '')}. Add a column of symbols or ISINs.`,
    );
  }
  const holdings = merged(kept);
  const doubts = unique(matches.flatMap(({ doubt }) => doubt ?? []));
  return { ...read, holdings, notes: [...notes, ...lostCostNotes(eachRow, holdings), ...doubts] };
}
