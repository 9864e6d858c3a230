import { bullets, type Card, type Cell, card, lines, type Row, toneOf } from '../../core/card.ts';
import { assetMenu, type CardOptions, clipped, shortName } from '../../core/card-parts.ts';
import { groupBy, unique } from '../../lib/collections.ts';
import { daysBetween, type IsoDate } from '../../lib/dates.ts';
import { count, listed, plural } from '../../lib/format.ts';
import { showScore } from '../../scoring/grades.ts';
import { traitsOf, typeNamed } from '../../scoring/registry.ts';
import { isRebase } from './alert.ts';
import { HOLD_DATES } from './rule.ts';
import type { WatchlistResult, WatchResult } from './watch.ts';
import { showChange, showPrice } from './watched-quotes.ts';
import type { Entry } from './watchlist.ts';
import { changeOf } from './watchlist.ts';

/** A grade that is not firm gets a star, and a row under the table says why. */
function gradeCell({ state: { latest, trouble } }: Entry, threshold: number): Cell {
  if (!latest) return { text: 'none', tone: 'neutral' };
  const text = `${latest.grade} ${showScore(latest.score, threshold)}`;
  return trouble ? { text: `${text}*`, tone: 'neutral' } : { text, tone: toneOf(latest.grade) };
}

/** A stock is what a ticker is taken for, so only the other types are named. */
const nameOf = ({ asset }: Entry): string =>
  traitsOf(asset.type).hasStatements
    ? clipped(shortName(asset.name), 22)
    : `${clipped(shortName(asset.name), 16)} (${typeNamed(asset.type).labels[0]})`;

/** One row for each cause, since an outage gives every asset the same one. */
function troubles(entries: readonly Entry[], lead: string): Row[] {
  const byCause = groupBy(
    entries.filter(({ state }) => state.trouble),
    ({ state }) => state.trouble ?? '',
  );
  return [...byCause].map(([cause, same]) => ({
    label: clipped(same.map(({ asset }) => asset.symbol).join(', '), 60),
    // A long list of what is missing is left to the asset's own card.
    text: `${lead}: ${cause.replace(/ \([^()]{60,}\)$/, '')}.`,
  }));
}

const KIND_NAMES: Readonly<Record<string, string>> = { moves: 'big moves', events: 'results and filings' };

/** A terminal has no buttons, so the footer names the command too. */
function offerOf(offered: readonly string[]): Pick<Card, 'footer' | 'buttons'> {
  if (offered.length === 0) return { footer: [], buttons: [] };
  const command = `/alerts set ${offered.map((kind) => `${kind}=true`).join(' ')}`;
  const what = offered.map((kind) => KIND_NAMES[kind]).join(', ');
  return { footer: [`To hear of ${what} too: ${command}`], buttons: [{ label: `Add ${what}`, command }] };
}

export function watchCard(result: WatchResult): Card {
  const { action, done, unchanged, refused, warnings, threshold, gotDefaults } = result;
  const added = action === 'add' && done.length > 0;
  const { footer, buttons } = offerOf(added ? result.offered : []);
  const names = done.length <= 3 ? listed(done.map(({ asset }) => asset.symbol)) : plural(done.length, 'asset');
  return card({
    title:
      done.length === 0 ? 'Nothing changed' : `${action === 'add' ? 'Now watching' : 'No longer watching'} ${names}`,
    tone: refused.length > 0 ? 'fair' : 'good',
    table: {
      columns: [{ title: 'Asset' }, ...(action === 'add' ? [{ title: 'Grade' }] : []), { title: 'Name' }],
      rows: done.map((entry) => [
        { text: entry.asset.symbol },
        ...(action === 'add' ? [gradeCell(entry, threshold)] : []),
        { text: nameOf(entry) },
      ]),
    },
    sections: [
      { rows: action === 'add' ? troubles(done, 'No alerts on the grade yet') : [] },
      {
        rows: lines(
          unchanged.length > 0 && `Already watched: ${listed([...new Set(unchanged.map(({ symbol }) => symbol))])}.`,
        ),
      },
      { heading: action === 'add' ? 'Not added' : 'Not removed', rows: bullets(refused.map(({ message }) => message)) },
      {
        rows: lines(
          gotDefaults &&
            'Big moves, results and filings are posted here. A manager can turn them off with /alerts set moves=false events=false',
          ...warnings,
        ),
      },
    ],
    footer: added ? ['This channel hears when one gains or loses A+ status.', ...footer] : [],
    buttons,
  });
}

const toneOfChange = (change: number): Cell['tone'] => (change === 0 ? undefined : change > 0 ? 'excellent' : 'poor');

const ageOf = ({ state: { latest } }: Entry, today: IsoDate): number | undefined =>
  latest && Math.max(0, daysBetween(latest.date, today));

/** A long weekend leaves the last close this many days old. */
const FRESH_DAYS = 4;

function oldDataLine(entries: readonly Entry[], today: IsoDate): string | false {
  const old = entries.filter((entry) => (ageOf(entry, today) ?? 0) > FRESH_DAYS).map(({ asset }) => asset.symbol);
  const which = old.length > 3 ? plural(old.length, 'asset') : listed(old);
  return old.length > 0 && `The data of ${which} is over ${FRESH_DAYS} days old.`;
}

function listRow(entry: Entry, { threshold, today, quotes }: WatchlistResult, narrow: boolean): Cell[] {
  const quote = quotes.get(entry.asset.id);
  const moved = changeOf(entry);
  const change = moved ? Math.round(moved.points * 1000) / 10 : 0;
  const age = ageOf(entry, today);
  const since = moved && (daysBetween(moved.since, today) < 300 ? moved.since.slice(5) : moved.since.slice(0, 4));
  return [
    { text: entry.asset.symbol },
    ...(quotes.size === 0
      ? []
      : [
          { text: quote ? showPrice(quote) : '–' },
          { text: (quote && showChange(quote)) ?? '–', tone: toneOfChange(quote?.change ?? 0) },
        ]),
    gradeCell(entry, threshold),
    {
      text: moved ? `${change >= 0 ? '+' : ''}${change.toFixed(1)}${narrow ? '' : ` since ${since}`}` : '–',
      tone: toneOfChange(change),
    },
    ...(narrow ? [] : [{ text: age === undefined ? '' : age === 0 ? 'today' : plural(age, 'day') }]),
  ];
}

const pendingRows = (entries: readonly Entry[]): Row[] =>
  entries.flatMap(({ asset, state: { status } }) =>
    status?.pending
      ? {
          label: asset.symbol,
          text: `${status.pending > 0 ? 'Gaining' : 'Losing'} A+ status: day ${Math.abs(status.pending)} of ${HOLD_DATES}`,
        }
      : [],
  );

const CHANGES_SHOWN = 3;

function changesLine({ recentChanges, recentDays }: WatchlistResult): string {
  if (recentChanges.length === 0) return `No change of A+ status in the last ${recentDays} days.`;
  const newest = recentChanges.toReversed().slice(0, CHANGES_SHOWN);
  const told = newest.map((change) => {
    const verb = isRebase(change) ? 'was regraded' : change.kind === 'a_plus_gained' ? 'gained A+' : 'lost A+';
    return `${change.asset?.symbol ?? 'the list'} ${verb} on ${change.date}`;
  });
  const more = recentChanges.length - newest.length;
  return `In the last ${recentDays} days: ${listed([...told, ...(more > 0 ? [plural(more, 'more change')] : [])])}.`;
}

export function watchlistCard(result: WatchlistResult, options: CardOptions): Card {
  const { entries, warnings } = result;
  if (entries.length === 0)
    return card({
      title: 'This channel watches nothing yet',
      sections: [{ rows: lines('Try /watch add NVDA VOO BTC') }],
    });
  const aPlus = entries.filter(({ state }) => state.status?.held.grade === 'A+').length;
  const dates = unique([...result.quotes.values()].map(({ date }) => date)).sort();
  const prices =
    dates.length > 0 ? ` Prices of ${unique([dates[0], dates.at(-1)]).join(' to ')}, which may be delayed.` : '';
  const { footer, buttons } = offerOf(result.offered);
  // Beside the prices, a phone has no room for dates and ages.
  const narrow = dates.length > 0 && options.scope?.platform !== 'terminal';
  const ranked = entries.toSorted((a, b) => (b.state.latest?.score ?? -1) - (a.state.latest?.score ?? -1));
  return card({
    title: `${plural(entries.length, 'asset')} watched, ${count(aPlus)} with A+ status`,
    table: {
      columns: [
        { title: 'Asset' },
        ...(dates.length > 0 ? ['Price', 'Day'] : []).map((title) => ({ title, align: 'right' as const })),
        { title: 'Grade' },
        ...(narrow ? ['Pts'] : ['Change', 'Data age']).map((title) => ({ title, align: 'right' as const })),
      ],
      rows: ranked.map((entry) => listRow(entry, result, narrow)),
    },
    sections: [
      {
        rows: [
          ...lines(changesLine(result), narrow && oldDataLine(ranked, result.today), ...warnings),
          ...pendingRows(ranked),
          ...troubles(ranked, 'No alerts on the grade'),
        ],
      },
    ],
    footer: [
      `Grades of the last check, at a completed close${narrow ? ', with the points gained while watched' : ''}.${prices}`,
      ...footer,
    ],
    buttons,
    menu: assetMenu(
      ranked.map(({ asset }) => asset),
      options,
    ),
  });
}
