import { HOLD_DATES } from '../../alerts/rule.ts';
import type { Entry } from '../../alerts/watchlist.ts';
import { changeOf } from '../../alerts/watchlist.ts';
import { daysBetween } from '../../lib/dates.ts';
import { capitalized, count, listed, plural } from '../../lib/format.ts';
import { showScore } from '../../scoring/grades.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { WatchlistResult, WatchResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Row } from '../card.ts';

const gradeOf = ({ state: { latest } }: Entry, threshold: number): string =>
  latest ? `${latest.grade} ${showScore(latest.score, threshold)}` : 'No grade';

export function watchCard({ action, done, unchanged, refused, warnings, threshold }: WatchResult): Card {
  const names = done.length <= 3 ? listed(done.map(({ asset }) => asset.symbol)) : plural(done.length, 'asset');
  const rows = done.map((entry): Row => {
    const { asset, state } = entry;
    const text = `${asset.name} (${typeNamed(asset.type).labels[0]})`;
    if (action === 'remove') return { label: asset.symbol, text };
    return {
      label: asset.symbol,
      text: `${gradeOf(entry, threshold)} · ${text}${state.trouble ? `\nIt cannot alert yet: ${state.trouble}.` : ''}`,
    };
  });
  return card({
    title:
      done.length === 0 ? 'Nothing changed' : `${action === 'add' ? 'Now watching' : 'No longer watching'} ${names}`,
    tone: refused.length > 0 ? 'fair' : 'good',
    sections: [
      { rows },
      {
        rows: lines(
          unchanged.length > 0 && `Already watched: ${listed([...new Set(unchanged.map(({ symbol }) => symbol))])}.`,
        ),
      },
      { heading: action === 'add' ? 'Not added' : 'Not removed', rows: bullets(refused.map(({ message }) => message)) },
      { rows: lines(...warnings) },
    ],
    footer:
      action === 'add' && done.length > 0 ? ['This channel hears when one of them gains or loses A+ status.'] : [],
  });
}

function listRow(entry: Entry, { threshold, today }: WatchlistResult): Row {
  const { latest, status, trouble } = entry.state;
  const moved = changeOf(entry);
  const change = moved && Math.round(moved.points * 1000) / 10;
  const age = latest && Math.max(0, daysBetween(latest.date, today));
  const facts = [
    gradeOf(entry, threshold),
    change !== undefined && `${change >= 0 ? '+' : ''}${change.toFixed(1)} since ${moved?.since}`,
    age !== undefined && (age === 0 ? "today's data" : `data ${plural(age, 'day')} old`),
  ];
  const notes = [
    status?.pending
      ? `${status.pending > 0 ? 'Gaining' : 'Losing'} A+ status: day ${Math.abs(status.pending)} of ${HOLD_DATES}`
      : undefined,
    trouble && `Cannot alert: ${trouble}`,
  ];
  return { label: entry.asset.symbol, text: [facts.filter(Boolean).join(' · '), ...notes.filter(Boolean)].join('\n') };
}

export function watchlistCard(result: WatchlistResult): Card {
  const { entries, warnings } = result;
  if (entries.length === 0)
    return card({
      title: 'This channel watches nothing yet',
      sections: [{ rows: lines('Try /watch add NVDA VOO BTC') }],
    });
  const aPlus = entries.filter(({ state }) => state.status?.held.grade === 'A+').length;
  const types = [...new Set(entries.map(({ asset }) => asset.type))].sort().reverse();
  return card({
    title: `${plural(entries.length, 'asset')} watched, ${count(aPlus)} with A+ status`,
    sections: [
      { rows: lines(...warnings) },
      ...types.map((type) => ({
        heading: capitalized(typeNamed(type).labels[1]),
        rows: entries.filter(({ asset }) => asset.type === type).map((entry) => listRow(entry, result)),
      })),
    ],
    footer: ['Grades are those of the last check, at the last completed close.'],
  });
}
