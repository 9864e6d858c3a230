// A bot in a process of its own, so that its memory and its event loop are not the fakes'. It prints what it measured.

import { existsSync, readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import Database from 'better-sqlite3';
import { openApp } from '../../dist/src/app.js';
import { loadConfig } from '../../dist/src/config.js';
import { TERMINAL } from '../../dist/src/core/scope.js';
import { Urgency } from '../../dist/src/market/http/urgency.js';
import { refreshTables } from '../../dist/src/market/table/refresh.js';
import { typeNamed } from '../../dist/src/scoring/registry.js';
import { requestOf } from '../../dist/src/surfaces/chat/chat.js';

// As a running bot sets them.
setFlagsFromString('--heap-growing-percent=20');
setFlagsFromString('--optimize-for-size');

const { env, start, pace, cold, warm, days } = JSON.parse(process.argv[2]);
let [time, yahoo] = [start, 0];
const counting = (url, init) => {
  if (String(url).startsWith(env.DISCOVERY_YAHOO_URL)) yahoo++;
  return fetch(url, { ...init, signal: undefined });
};
const app = await openApp(loadConfig(env), { now: () => time, pace, fetch: counting });
const { market } = app.services;

async function timed(text) {
  const started = performance.now();
  const show = async ({ result }) => {
    const [{ matches, origin }] = result.screens;
    if (matches.length === 0 || origin.provider !== 'live' || origin.fallback)
      throw new Error(`${text}: ${origin.warnings}`);
  };
  await app.chat.run(requestOf(text, TERMINAL), { progress() {}, show, fail: (error) => Promise.reject(error) });
  return performance.now() - started;
}

/** The same rows in a table without indexes, narrowed and ordered by SQLite. */
async function bareQueries() {
  const db = new Database(':memory:');
  db.exec('create table rows (symbol text, size real, pe real, yield real, week real)');
  const insert = db.prepare('insert into rows values (?, ?, ?, ?, ?)');
  for (const { asset, figures, returns } of (await market.table(typeNamed('stock'), {})).rows)
    insert.run(
      asset.symbol,
      ...[asset.size, figures.price_earnings, figures.dividend_yield, returns?.['1w']].map((each) => each ?? null),
    );
  return Array.from({ length: 60 }, (_, i) => {
    const started = performance.now();
    db.prepare('select * from rows where size >= 1e9 and pe < ? order by yield desc limit 12').all(20 + i);
    return performance.now() - started;
  });
}

// Linux counts the main thread's own time, which other programs' load does not add to.
const THREAD_TIME = '/proc/thread-self/schedstat';
const busy = existsSync(THREAD_TIME)
  ? () => Number.parseInt(readFileSync(THREAD_TIME, 'utf8'), 10) / 1e6
  : () => performance.now();
let [stall, lastTick] = [0, busy()];
setInterval(() => {
  const tick = busy();
  [stall, lastTick] = [Math.max(stall, tick - lastTick), tick];
}, 5).unref();
const found = { perDay: [], warm: {} };
if (cold) Object.assign(found, { cold: await timed(cold), requests: yahoo });
for (let day = 0; day < (days ?? 0); day++) {
  time = start + day * 86_400_000;
  const before = yahoo;
  // The idle budget would make the first day wait for the clock, which stands still here.
  await refreshTables(market, { idle: true, urgency: new Urgency('watch') });
  found.perDay.push(yahoo - before);
}
if (warm) {
  const search = (text, round) => timed(text.replace('N', String(1 + round / 100)));
  for (const text of warm) {
    await search(text, 0);
    found.warm[text] = [];
  }
  for (let round = 1; round <= 6; round++) for (const text of warm) found.warm[text].push(await search(text, round));
  found.bare = await bareQueries();
}
console.log(JSON.stringify({ ...found, stall, megabytes: process.resourceUsage().maxRSS / 1000 }));
await app.close();
