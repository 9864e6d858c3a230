// Judges a trial by its story and by what users were told. It uses none of the product's code.
import { isEvent, isMove, judgeEvents, judgeMoves, judgeOwn } from './oracle-subscriptions.ts';
import { judgeDigests, judgeFeed } from './oracle-summaries.ts';
import { DIGEST_CHANNEL, dateOf } from './story.ts';

const ALERT = /(\S+) [\d.]+ → (\S+) [\d.]+ · Synthetic (\w+) · (?:P\/E [\d.]+ · )?\S+ to (\d{4}-\d\d-\d\d)/g;
const DONE = {
  'watch add': /Now watching|Already watched/,
  'watch remove': /No longer watching|is not on this channel's list/,
  'portfolio add': /Added to your portfolio/,
};

/** `done` and `refused` are what the user was told. With no answer, either may be true. */
function outcomeOf({ name, answer }) {
  if (DONE[name].test(answer)) return 'done';
  return answer === '' || /The command ran|look whether it was saved/.test(answer) ? 'unknown' : 'refused';
}

/** Whether the channel watches the asset after each command that named it: true, false, or undefined for either. */
function statesOf(commands, { platform, channel }, symbol) {
  const states = [{ day: -1, watched: false }];
  for (const command of commands) {
    if (command.platform !== platform || command.channel !== channel || !command.symbols?.includes(symbol)) continue;
    const [outcome, wanted] = [outcomeOf(command), command.name === 'watch add'];
    if (outcome === 'refused') continue;
    const sure = outcome === 'done' || states.at(-1).watched === wanted;
    states.push({ day: command.day, watched: sure ? wanted : undefined });
  }
  return states;
}

/** Every state from the end of day `from` to the end of day `to`. */
const during = (states, from, to) => [
  states.findLast(({ day }) => day <= from).watched,
  ...states.filter(({ day }) => day > from && day <= to).map(({ watched }) => watched),
];

function judgeAlerts({ days, changes }, commands, list, verdict) {
  const where = `${list.platform} #${list.channel}`;
  const digests = list.channel === DIGEST_CHANNEL ? list.posts.filter((text) => text.includes('Daily digest')) : [];
  const others = list.posts.filter((text) => !digests.includes(text));
  const posts = [...new Set(others)];
  verdict.repeats[list.platform] += others.length - posts.length;
  judgeMoves(posts.filter(isMove), where, list.channel === DIGEST_CHANNEL, verdict);
  judgeEvents(posts.filter(isEvent), where, verdict);
  const alerts = posts
    .filter((text) => !isMove(text) && !isEvent(text))
    .flatMap((text) => {
      const found = [...text.matchAll(ALERT)].map(([, from, to, symbol, date]) => ({ from, to, symbol, date }));
      for (const { to, symbol } of found)
        if (!text.includes(`${symbol} ${to === 'A+' ? 'gained' : 'lost'} A+ status`))
          verdict.wrong.push(`false headline for ${symbol} in ${where}: ${text}`);
      if (found.length === 0 || /cannot be graded firmly/.test(text))
        verdict.wrong.push(`false post in ${where}: ${text}`);
      return found;
    });
  const dates = alerts.map(({ symbol, date }) => [symbol, date]);
  if (dates.some(([symbol, date], i) => dates.slice(i).some(([other, later]) => other === symbol && later < date)))
    verdict.wrong.push(`alerts out of order in ${where}`);
  verdict.counts.alerts += alerts.length;
  if (list.channel === DIGEST_CHANNEL) judgeDigests(days, list, alerts, verdict);

  for (const { symbol, day, gained } of changes) {
    // A provider that is down all day may put off both the baseline and the news, by that day.
    const baseline = days[day - 1].down ? day - 2 : day - 1;
    const due = days[day].down ? day + 1 : day;
    const states = statesOf(commands, list, symbol);
    const owed = during(states, baseline, due).every((watched) => watched === true);
    const allowed = during(states, day - 1, day - 1)[0] !== false;
    const at = alerts.findIndex(
      (alert) =>
        alert.symbol === symbol &&
        (gained ? alert.to === 'A+' && alert.from !== 'A+' : alert.from === 'A+' && alert.to !== 'A+') &&
        alert.date >= dateOf(day) &&
        alert.date <= dateOf(due),
    );
    if (owed) verdict.counts.alertsOwed++;
    if (owed && at < 0)
      verdict.wrong.push(`lost alert in ${where}: ${symbol} ${gained ? 'gained' : 'lost'} A+ on ${dateOf(day)}`);
    if (allowed && at >= 0) alerts.splice(at, 1);
  }
  for (const alert of alerts) verdict.wrong.push(`false alert in ${where}: ${JSON.stringify(alert)}`);
}

function judgeWatches(commands, list, verdict) {
  for (const symbol of new Set(commands.flatMap(({ symbols }) => symbols ?? []))) {
    const { watched } = statesOf(commands, list, symbol).at(-1);
    if (watched) verdict.counts.watches++;
    if (
      watched !== undefined &&
      watched !== new RegExp(`\\b${symbol}\\b`).test(list.text.replace(/(Try|In the last 7 days:) .*/, ''))
    )
      verdict.wrong.push(`${watched ? 'lost' : 'stray'} watch in ${list.platform} #${list.channel}: ${symbol}`);
  }
}

function judgeHoldings(commands, { platform, user, text }, verdict) {
  for (const lot of commands.filter((each) => each.platform === platform && each.user === user)) {
    const { symbol, quantity } = lot.options;
    const [, held = 0] = new RegExp(`(\\d+) (?:× [^·]+|held )· Synthetic ${symbol}\\b`).exec(text) ?? [];
    const [outcome, stored] = [outcomeOf(lot), (Number(held) & Number(quantity)) > 0];
    if (outcome === 'done') verdict.counts.lots++;
    if (outcome !== 'unknown' && stored !== (outcome === 'done'))
      verdict.wrong.push(`${stored ? 'stray' : 'lost'} lot of ${user} on ${platform}: ${quantity} ${symbol}`);
  }
}

/** `wrong` has a line for each thing that should not have happened. */
export function judge(story, { commands, lists, feeds, asked, portfolios, repeatsAllowed }) {
  const verdict = {
    wrong: [],
    repeats: { discord: 0, slack: 0 },
    counts: {
      commands: commands.length,
      unanswered: commands.filter(({ answer }) => answer === '').length,
      changes: story.changes.length,
      watches: 0,
      lots: 0,
      alertsOwed: 0,
      alerts: 0,
      digests: 0,
      discoveries: 0,
      moves: 0,
      events: 0,
      conditions: 0,
      scheduled: 0,
    },
  };
  for (const list of lists) {
    judgeAlerts(story, commands, list, verdict);
    judgeWatches(commands, list, verdict);
  }
  for (const feed of feeds) judgeFeed(story, feed, verdict);
  for (const channel of asked) judgeOwn(story, channel, verdict);
  for (const portfolio of portfolios) judgeHoldings(commands, portfolio, verdict);
  for (const [platform, repeats] of Object.entries(verdict.repeats))
    if (repeats > repeatsAllowed[platform])
      verdict.wrong.push(`${repeats} repeats on ${platform}, with a cause for ${repeatsAllowed[platform]}`);
  for (const { name, day, platform, answer } of commands) {
    if (/something went wrong/i.test(answer))
      verdict.wrong.push(`no cause named for /${name} on day ${day}, ${platform}`);
    // The vendors' fakes know every symbol in the story, so an outage has been taken for an answer.
    if (/No \w+ found for|No data provider/.test(answer)) verdict.wrong.push(`/${name} on day ${day}: ${answer}`);
  }
  return verdict;
}
