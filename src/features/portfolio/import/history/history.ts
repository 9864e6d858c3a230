import { groupBy, unique } from '../../../../lib/collections.ts';
import { DAY_MS } from '../../../../lib/dates.ts';
import { UserError } from '../../../../lib/errors.ts';
import { quoted, someOf, tidy } from '../../../../lib/format.ts';
import { pause } from '../../../../runtime/event-loop.ts';
import { traitsOf } from '../../../../scoring/registry.ts';
import { sum } from '../../../../scoring/statistics.ts';
import { has, hasVagueQuantity } from '../columns.ts';
import { dateAt, dayNumber } from '../dates.ts';
import { type Identity, labelOf } from '../identity.ts';
import { isNear, LARGEST } from '../numbers.ts';
import type { Positions, Skipped } from '../positions.ts';
import type { Reading } from '../section-rows.ts';
import { headingOf, type Section } from '../sections.ts';
import type { Movement } from './movement.ts';
import { movementsOf } from './read-movements.ts';
import type { Doubt } from './replay.ts';
import { Balance, replay } from './replay.ts';

/** Few assets pay this share of their price at once, and fewer still just after the first purchase. */
const LARGE_PAYOUT = 0.05;
const SOON_DAYS = 60;

type Exit = Movement & { units: number };

/** The units that leave under a code with no ticker. After a merger, brokers list the old shares by their CUSIP. */
const strayExits = (movements: readonly Movement[]): Exit[] =>
  movements.filter(
    (each): each is Exit => (each.kind === 'move' || each.kind === 'split') && each.units < 0 && !each.asset.symbol,
  );

/** A stray exit of just the units that are held, and after the asset's last row, may well be this asset's. */
function strayDoubt(movements: readonly Movement[], held: number, strays: readonly Exit[]): Doubt | undefined {
  if (strays.length === 0 || !movements.some(({ asset }) => asset.symbol && !asset.isin)) return undefined;
  const last = Math.max(...movements.map(({ time = 0 }) => time));
  const stray = strays.find(({ units, time = 0 }) => time > last && isNear(-units, held, 1e-6));
  return stray && { line: stray.line, reason: `its ${held} units may be those that leave there under another code` };
}

/** A payment that suggests more units than the file bought. */
function outsizedPayout(movements: readonly Movement[]): Movement | undefined {
  const purchases = movements.filter((each) => each.kind === 'move').filter(({ units }) => units > 0);
  if (!purchases.every(({ money }) => money)) return undefined;
  const paid = sum(purchases.map(({ money = 0 }) => Math.abs(money)));
  const first = Math.min(...purchases.map(({ time = 0 }) => time));
  return movements.find(
    (each) =>
      each.kind === 'payout' &&
      each.units === undefined &&
      (each.money ?? 0) > LARGE_PAYOUT * paid &&
      (each.time ?? Number.NaN) - first < SOON_DAYS * DAY_MS,
  );
}

type History = Omit<Positions, 'readAs'>;

const MOST_NAMED = 3;

/** Groups the movements by asset. A row with only a symbol or a name joins the rows that have its ISIN too. */
function byAsset(movements: readonly Movement[]): Movement[][] {
  const isins = new Map<string, string>();
  const symbols = new Map<string, string>();
  for (const { symbol, isin, name } of movements.map(({ asset }) => asset)) {
    for (const text of [symbol, name]) if (text && isin) isins.set(text.toUpperCase(), isin);
    if (symbol && name) symbols.set(name.toUpperCase(), symbol.toUpperCase());
  }
  const keyOf = ({ asset: { symbol, isin, name = '', type } }: Movement): string => {
    const text = symbol?.toUpperCase() ?? symbols.get(name.toUpperCase()) ?? name.toUpperCase();
    return isin ?? isins.get(text) ?? `${traitsOf(type).onChain ? type : ''}:${text}`;
  };
  return [...groupBy(movements, keyOf).values()];
}

/** All that the rows say about the asset. A purchase has the last word, since a dividend may be in another currency. */
function identityIn(movements: readonly Movement[]): Identity {
  const isPurchase = (each: Movement): boolean => each.kind === 'move' && each.units > 0;
  const ranked = [...movements.filter((each) => !isPurchase(each)), ...movements.filter(isPurchase)];
  const asset = ranked.reduce<Identity>((known, each) => Object.assign(known, each.asset), {});
  // Exchanges keep staked Ether under a code of its own.
  return traitsOf(asset.type).onChain && asset.symbol === 'ETH2' ? { ...asset, symbol: 'ETH' } : asset;
}

function nothingHeld(name: string, line: number, { doubts, skipped }: History, moved: boolean): UserError {
  const start = `${name} is a list of transactions (header on line ${line})`;
  const causes = doubts.slice(0, MOST_NAMED).map(({ label, line, reason }) => `${label}, line ${line}: ${reason}.`);
  if (causes.length > 0) {
    return new UserError(
      `${start} that settles no holding. ${causes.join(' ')} Export the whole history, or your positions.`,
    );
  }
  const example = skipped[0] ? ` Line ${skipped[0].line} is skipped: ${skipped[0].reason}.` : '';
  return new UserError(
    moved
      ? `${start} in which everything was sold again.`
      : `${start} in which no stock, fund or coin is bought.${example}`,
  );
}

async function movementsIn(
  sections: readonly Section[],
  reading: Reading,
): Promise<{ movements: Movement[]; skipped: Skipped[] }> {
  // A table of payments beside the trades has no units, and needs none.
  const counted = sections.filter(({ columns }) => has(columns, 'quantity', 'fromQuantity'));
  const used = counted.length > 0 ? counted : sections;
  const movements: Movement[] = [];
  const skipped: Skipped[] = [];
  for (const section of sections) {
    const table = used.includes(section) ? await movementsOf(section, reading) : undefined;
    movements.push(...(table?.movements ?? []));
    skipped.push(
      ...(table?.skipped ?? section.rows.map(({ line }) => ({ line, label: '', reason: 'it moves no units' }))),
    );
  }
  return { movements, skipped };
}

/** Replays each asset's movements into `history`, as a position or as a doubt. */
async function settle(movements: readonly Movement[], history: History): Promise<void> {
  // Another company may split on the same day, so only units under a code with no ticker can be this one's.
  const retirements = groupBy(
    movements.filter((each) => each.kind === 'split').filter(({ units, asset }) => units < 0 && !asset.symbol),
    ({ time = 0 }) => dayNumber(time),
  );
  const replayed = [];
  for (const own of byAsset(movements)) {
    await pause();
    const outcome = await replay(own, (day) => (retirements.get(day) ?? []).map(({ units }) => -units));
    replayed.push({ own, outcome });
  }
  const strays = replayed.flatMap(({ own, outcome }) => (outcome instanceof Balance ? [] : strayExits(own)));
  for (const { own, outcome } of replayed) {
    await pause();
    const asset = identityIn(own);
    const label = labelOf(asset);
    const line = Math.min(...own.map((each) => each.line));
    const doubt = outcome instanceof Balance ? strayDoubt(own, outcome.units, strays) : outcome;
    if (doubt) history.doubts.push({ line: doubt.line, label, reason: doubt.reason });
    if (doubt || !(outcome instanceof Balance)) continue;
    const { units, cost, splits, trades } = outcome;
    if (units === 0 || units >= LARGEST) {
      history.skipped.push({
        line,
        label,
        reason: units === 0 ? 'nothing is left of it' : 'its quantity is too large',
      });
      continue;
    }
    const isSound = cost && cost.amount > 0 && cost.amount < LARGEST;
    const date = dateAt(Math.max(...own.map(({ kind, time }) => (kind === 'payout' ? 0 : (time ?? Number.NaN)))));
    history.positions.push({
      line,
      ...asset,
      quantity: units,
      trades,
      ...(date && { date }),
      ...(isSound && { cost: { ...cost, amount: tidy(cost.amount) } }),
    });
    for (const split of splits) {
      history.notes.push(
        `The split on line ${split.line} was read as taking ${label} from ${split.before} to ${split.after}.`,
      );
    }
    const payout = outsizedPayout(own);
    if (payout) {
      history.notes.push(
        `Check ${label}: the payment on line ${payout.line} is large for what the file bought. You may hold more.`,
      );
    }
  }
}

/** Builds positions from tables of transactions. An asset whose quantity they do not settle is left out, and named. */
export async function positionsFromHistory(sections: readonly Section[], reading: Reading): Promise<History> {
  const { movements, skipped } = await movementsIn(sections, reading);
  const history: History = { positions: [], cash: [], doubts: [], notes: [], skipped };
  await settle(movements, history);
  const byLine = (a: { line: number }, b: { line: number }): number => a.line - b.line;
  // Two codes of one asset stand or fall together.
  const doubted = groupBy(history.doubts.sort(byLine), ({ label }) => label);
  history.doubts = [...doubted.values()].flatMap((each) => each.slice(0, 1));
  history.positions = history.positions.filter((each) => !doubted.has(labelOf(each))).sort(byLine);
  if (history.positions.length === 0)
    throw nothingHeld(reading.name, sections[0]?.line ?? 0, history, movements.length > 0);

  const vague = sections.find(
    ({ coins, columns }) => coins && hasVagueQuantity(columns) && !has(columns, 'balance', 'total'),
  );
  if (vague) history.notes.push(`The column ${quoted(headingOf(vague, 'quantity'))} was read as units, not as money.`);
  const uncosted = unique(history.positions.filter(({ cost }) => !cost).map((each) => labelOf(each)));
  if (uncosted.length > 0) {
    history.notes.push(
      `The cost is left out of ${someOf(uncosted)}: not every unit has a purchase price in one known currency.`,
    );
  }
  return history;
}
