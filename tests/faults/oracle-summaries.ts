// Judges the digests and the feeds of a trial. Like the rest of the oracle, it uses none of the product's code.
import { dateOf } from './story.ts';

const LISTED_CHANGE = /(\d{4}-\d\d-\d\d): (\w+) (gained|lost) A\+ status/g;
const DISCOVERY = /A\+ [\d.]+ · Synthetic (\w+) · (?:P\/E [\d.]+ · )?(\d{4}-\d\d-\d\d)/g;

/** There is one digest for each day but the first, and each of the channel's `alerts` is listed in exactly one. */
export function judgeDigests(days, { platform, posts }, alerts, verdict) {
  const digests = posts.filter((text) => text.includes('Daily digest'));
  const due = days.length - 1;
  // A digest has no date, so only their number can show that one with no changes was repeated.
  verdict.repeats[platform] += Math.max(0, digests.length - due);
  verdict.counts.digests += Math.min(digests.length, due);
  if (digests.length < due) verdict.wrong.push(`${due - digests.length} lost digests on ${platform}`);

  const unlisted = new Set(
    alerts.map(({ date, symbol, to }) => `${date} ${symbol} ${to === 'A+' ? 'gained' : 'lost'}`),
  );
  const lastListed = new Map();
  for (const text of digests.filter((each, i) => each !== digests[i - 1])) {
    const changes = [...text.matchAll(LISTED_CHANGE)].sort(([a], [b]) => a.localeCompare(b));
    for (const [, date, symbol, verb] of changes) {
      if (!unlisted.delete(`${date} ${symbol} ${verb}`))
        verdict.wrong.push(`false or repeated line in a digest on ${platform}: ${date} ${symbol} ${verb}`);
      lastListed.set(symbol, verb);
    }
    const aPlus = /A\+ status: (.*)/.exec(text)?.[1].split(', ') ?? [];
    for (const [symbol, verb] of lastListed)
      if (aPlus.includes(symbol) !== (verb === 'gained'))
        verdict.wrong.push(`false status of ${symbol} in a digest on ${platform}: ${text}`);
  }
  // The last day's digest may come before the check that tells of a change which an outage had put off.
  const told = days.at(-2).down ? dateOf(days.length - 2) : dateOf(days.length - 1);
  for (const change of unlisted) if (change < told) verdict.wrong.push(`no digest on ${platform} lists ${change}`);
}

/** An asset that began without A+ is announced once, while it has the status. The story's regime never changes. */
export function judgeFeed({ days, changes }, { platform, posts }, verdict) {
  const distinct = [...new Set(posts)];
  verdict.repeats[platform] += posts.length - distinct.length;
  const announced = new Set();
  const changesOf = (symbol) => changes.filter((change) => change.symbol === symbol);
  for (const text of distinct) {
    const found = [...text.matchAll(DISCOVERY)];
    if (found.length === 0) verdict.wrong.push(`false post in the feed on ${platform}: ${text}`);
    for (const [, symbol, date] of found) {
      const [first] = changesOf(symbol);
      if (!first?.gained || date < dateOf(first.day) || announced.has(symbol))
        verdict.wrong.push(`false discovery on ${platform}: ${symbol} on ${date}`);
      announced.add(symbol);
    }
  }
  verdict.counts.discoveries += announced.size;
  for (const symbol of new Set(changes.map((change) => change.symbol))) {
    const [first, next] = changesOf(symbol);
    // A search may use a day-old copy, and a provider may be down for another day.
    const lasted = (next?.day ?? days.length) - first.day > 2;
    if (first.gained && lasted && !announced.has(symbol))
      verdict.wrong.push(`lost discovery on ${platform}: ${symbol}`);
  }
}
