import { bullets, type Card, type Cell, card, lines, type Row, type Table } from '../../core/card.ts';
import {
  assetMenu,
  bannerOf,
  type CardOptions,
  DEMANDED_NOTICE,
  detailsButton,
  inTerminal,
  readable,
  shortName,
} from '../../core/card-parts.ts';
import { type Chart, caption } from '../../core/charts/svg.ts';
import { tilesPanel } from '../../core/charts/tiles.ts';
import { groupBy, unique } from '../../lib/collections.ts';
import { DAY_MS, type IsoDate, MINUTE_MS, toDay } from '../../lib/dates.ts';
import { count, money, showAge, signedPercent } from '../../lib/format.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import { explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import { changeCell, STATE_WORDS, showChange, showDelay, showLevel, showMove } from '../price/quote-text.ts';
import type { Mover, Reporter, SectorMove } from './companies.ts';
import type { Overview } from './overview.ts';

const MOVERS_SHOWN = 2;
const REPORTERS_SHOWN = 4;
const TILES = 12;
/** A sector's move of this size gets the deepest colour. */
const STRONG_MOVE = 0.02;
const WEEKDAYS: readonly string[] = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
/** These names do not fit a tile. */
const SHORT_SECTORS: Readonly<Record<string, string>> = {
  'Information Technology': 'Technology',
  'Communication Services': 'Communication',
  Telecommunications: 'Telecoms',
  'Consumer Discretionary': 'Discretionary',
  'Consumer Cyclical': 'Cyclical',
  'Consumer Staples': 'Staples',
  'Consumer Defensive': 'Defensive',
};

/** Whether the market is open, and how late the prices are. */
export function timingOf({ state, indicators }: Overview): string {
  const quotes = indicators.map(({ quote }) => quote);
  const [leading] = quotes;
  const delay = state === 'open' && showDelay(quotes);
  const dated = leading && (leading.time ? `of ${leading.date}` : `closes of ${leading.date}, not live`);
  const prices = dated && `Prices are ${delay || dated}.`;
  return [state && `The US market is ${STATE_WORDS[state]}.`, prices].filter(Boolean).join(' ');
}

/** Each indicator's name, level and change. A price that is older than the first one's carries its date. */
function indicatorCells({ indicators }: Overview): Cell[][] {
  const day = indicators[0]?.quote.date ?? '';
  return indicators.map(({ indicator: { name, kind }, quote }) => [
    { text: quote.date < day ? `${name} (${quote.date.slice(5)})` : name },
    { text: showLevel(quote.price, kind, quote.currency) },
    changeCell(showChange(quote, kind)),
  ]);
}

const COLUMNS: Table['columns'] = [
  { title: 'Market' },
  { title: 'Last', align: 'right' },
  { title: 'Day', align: 'right' },
];

const inLine = (cells: readonly Cell[]): string => cells.map(({ text }) => text).join(' ');

const weekday = (date: IsoDate): string => WEEKDAYS[new Date(toDay(date) * DAY_MS).getUTCDay()] as string;

/** "Tue HD, MDT; Wed NVDA (est.)". */
export function showReporters(reporters: readonly Reporter[], most: number = REPORTERS_SHOWN): string {
  const days = [...groupBy(reporters.slice(0, most), ({ nextEarnings }) => nextEarnings.date)]
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([date, each]) => {
      const symbols = each.map(
        ({ asset, nextEarnings }) => `${asset.symbol}${nextEarnings.estimated ? ' (est.)' : ''}`,
      );
      return `${weekday(date)} ${symbols.join(', ')}`;
    });
  const more = reporters.length > most ? [`${reporters.length - most} more`] : [];
  return [...days, ...more].join('; ') || 'no large company';
}

export const showMovers = (movers: readonly Mover[]): string =>
  movers.map(({ asset, change }) => `${asset.symbol} ${signedPercent(change)}`).join(', ');

export const showSectors = (sectors: readonly SectorMove[]): string =>
  sectors.map(({ name, change }) => `${name} ${showMove(change)}`).join(', ');

const moverLine = ({ asset, price, currency, change }: Mover): string =>
  `${asset.symbol} ${signedPercent(change)} to ${money(price, currency)} · ${shortName(asset.name)}`;

const labelled = (label: string, text: string | undefined): Row[] => (text ? [{ label: `${label}:`, text }] : []);

/** What the moves cover, and their date or age where that is not the indicators'. */
function coverageOf({ companies, indicators, state, now }: Overview): string | undefined {
  if (!companies?.count) return undefined;
  const { date, updatedAt = now } = companies;
  const isAging = state === 'open' && now - updatedAt > 2 * MINUTE_MS;
  const age = isAging ? `, as read ${showAge(now - updatedAt)} ago` : '';
  const when = date === indicators[0]?.quote.date ? age : `, on ${date}`;
  return `Moves among ${count(companies.count)} companies of $1bn+${when}.`;
}

export function marketCard(overview: Overview, options: CardOptions): Card {
  const { asOf, companies, regime, notes, sources, origin, details } = overview;
  const { sectors = [], gainers = [], losers = [], earnings } = companies ?? {};
  const full = details === true || inTerminal(options);
  const cells = indicatorCells(overview);
  // The first is in the title. A table of the others would leave no room on a phone for the rest.
  const [leading, ...others] = cells;
  const reporting = earnings && showReporters(earnings, full ? earnings.length : undefined);
  const regimeName = regime && REGIME_NAMES[regime.conditions.regime];
  const summary: Row[] = full
    ? []
    : [
        ...others.map(([name, ...figures]) => ({ label: name?.text, text: inLine(figures) })),
        ...labelled('Up', showMovers(gainers.slice(0, MOVERS_SHOWN))),
        ...labelled('Down', showMovers(losers.slice(0, MOVERS_SHOWN))),
      ];
  const credited = sources.filter(({ name, what }) => full || what === 'prices' || DEMANDED_NOTICE.test(name));
  const dated = [
    ...(companies ? [{ origin: companies.origin, asOf: companies.date }] : []),
    ...(regime ? [{ origin: regime.origin, asOf: regime.macro.asOf }] : []),
  ];
  return card({
    banner: bannerOf(dated),
    title: leading ? `${leading[0]?.text}: ${inLine(leading.slice(1))}` : `Market on ${asOf}`,
    subtitle: timingOf(overview) || undefined,
    table: full && leading ? { columns: COLUMNS, rows: cells } : undefined,
    sections: [
      { heading: 'Sectors, weighted by size', rows: lines(full && showSectors(sectors)) },
      { heading: 'Largest rises', rows: full ? bullets(gainers.map(moverLine)) : [] },
      { heading: 'Largest falls', rows: full ? bullets(losers.map(moverLine)) : [] },
      {
        rows: [
          ...summary,
          ...labelled('Earnings in 7 days', reporting),
          ...labelled('Regime', regimeName),
          ...(regime && details ? lines(...explainRegime(regime.conditions)) : []),
          ...(regime && details ? bullets(describeAdjustments(regime.conditions)) : []),
        ],
      },
      { rows: lines(...readable([...notes, ...origin.warnings], options)) },
    ],
    footer: [
      (details && companies?.coverage) || '',
      [coverageOf(overview), unique(credited.map(({ name }) => name)).join(', ')].filter(Boolean).join(' '),
    ].filter(Boolean),
    buttons: details ? [] : [detailsButton('Details', ['/market'], options)],
    menu: full
      ? assetMenu(unique([...gainers, ...losers, ...(earnings ?? [])].map(({ asset }) => asset)), options)
      : undefined,
  });
}

export function sectorsChart({ companies }: Overview): Chart | undefined {
  if (!companies?.sectors.length) return undefined;
  const largest = companies.sectors.toSorted((a, b) => b.size - a.size).slice(0, TILES);
  const shown = companies.sectors.filter((sector) => largest.includes(sector));
  const title = `Sectors on ${companies.date}, weighted by size`;
  const tiles = shown.map(({ name, change }) => ({
    label: Object.hasOwn(SHORT_SECTORS, name) ? (SHORT_SECTORS[name] as string) : name,
    shown: showMove(change),
    heat: change / STRONG_MOVE,
  }));
  return { panels: [caption(title), tilesPanel(tiles)], alt: `${title}: ${showSectors(shown)}` };
}
