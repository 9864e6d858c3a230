// Judges the big moves, events, conditions and schedules of a trial. It uses none of the product's code.
import { dateOf } from './story.ts';

const CRASHES = ['SINK', 'DROP'];
const MOVE = /\b([A-Z]+) (fell|rose) ([\d.]+)%/g;
const EVENT = /\b([A-Z]+) (filed|report(?:s|ed)|has new figures)\b.*\nSynthetic \1 · (\d{4}-\d\d-\d\d)/g;
const ANNUAL_REPORTS = '2024-02-15';

export const isMove = (text) => /\b[A-Z]+ (fell|rose) [\d.]+%/.test(text) && !text.includes('A+ status');
export const isEvent = (text) =>
  /\b[A-Z]+ (filed|report(s|ed)|has new figures)\b/.test(text) && !text.includes('A+ status');

/** The story's only big moves are its two crashes. Each is told once at most, and always where it is `owed`. */
export function judgeMoves(posts, where, owed, verdict) {
  const told = posts.flatMap((text) => [
    ...new Set([...text.matchAll(MOVE)].map(([, symbol, verb]) => `${symbol} ${verb}`)),
  ]);
  const real = new Set(CRASHES.map((symbol) => `${symbol} fell`));
  for (const move of told) if (!real.delete(move)) verdict.wrong.push(`false or repeated move in ${where}: ${move}`);
  if (owed) for (const move of real) verdict.wrong.push(`lost move in ${where}: ${move}`);
  verdict.counts.moves += told.length;
}

/** MEND files during the story's first days, and a long story reaches the day of every stock's annual report. */
export function judgeEvents(posts, where, verdict) {
  const told = posts.flatMap((text) => {
    const found = [...text.matchAll(EVENT)];
    if (found.length === 0) verdict.wrong.push(`false event in ${where}: ${text}`);
    return found;
  });
  const seen = new Set();
  for (const [, symbol, what, date] of told) {
    const event = `${symbol} ${what} on ${date}`;
    if (seen.has(event) || (symbol !== 'MEND' && date !== ANNUAL_REPORTS))
      verdict.wrong.push(`false or repeated event in ${where}: ${event}`);
    seen.add(event);
  }
  verdict.counts.events += told.length;
}

/** There is one scheduled post for each day but the first, and each crash meets its condition once. */
export function judgeOwn({ days, changes }, { platform, posts }, verdict) {
  const scheduled = posts.filter((text) => text.includes('Posted daily at 00:00'));
  const due = days.length - 1;
  verdict.repeats[platform] += Math.max(0, scheduled.length - due);
  verdict.counts.scheduled += Math.min(scheduled.length, due);
  if (scheduled.length < due) verdict.wrong.push(`${due - scheduled.length} lost scheduled posts on ${platform}`);

  const others = posts.filter((text) => !scheduled.includes(text));
  const met = [...new Set(others)];
  verdict.repeats[platform] += others.length - met.length;
  for (const text of met)
    if (!CRASHES.some((symbol) => text.includes(symbol))) verdict.wrong.push(`false post on ${platform}: ${text}`);
  for (const symbol of CRASHES) {
    const told = met.filter((text) => text.includes(`Synthetic ${symbol}`));
    const crash = dateOf(changes.find((change) => change.symbol === symbol).day);
    if (told.length !== 1) verdict.wrong.push(`${symbol} met its condition ${told.length} times on ${platform}`);
    else if (!(new RegExp(`Synthetic ${symbol} · (\\S+)`).exec(told[0])?.[1] >= crash))
      verdict.wrong.push(`${symbol} met its condition before its crash on ${platform}: ${told[0]}`);
    verdict.counts.conditions += told.length;
  }
}
