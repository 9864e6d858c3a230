// All that a seed decides: what the synthetic market does, what users type, and what goes wrong on which day.
import { createHash } from 'node:crypto';
import { steady } from '../support/synthetic-market.ts';

/** A Monday. */
const FIRST_DAY = '2024-02-05';
export const DAY_MS = 86_400_000;
export const PLATFORMS = ['discord', 'slack'];
export const CHANNELS = ['general', 'funds', 'ideas'];
/** This channel watches every asset, and also takes a daily digest. */
export const DIGEST_CHANNEL = CHANNELS[0];
/** This channel watches nothing, and takes both feeds. */
export const FEED_CHANNEL = 'news';
/** This channel watches nothing, and has a daily schedule and a condition on each stock that will crash. */
export const OWN_CHANNEL = 'asked';
export const USERS = ['ann', 'bob'];

const FUNDS = ['FEEA', 'FEEB', 'FEEC', 'FEED'];
const SYMBOLS = [...FUNDS, 'SINK', 'DROP', 'MEND', 'GOOD', 'DEBT', 'BTC'];
const [CHEAP, DEAR] = [0.0003, 0.009];

/** Where the process can die: on any day, on a day with an alert, and during a command. */
const POINTS = {
  always: ['after Market.read', 'after Cache.set', 'after Watches.compareAndSetState'],
  alert: ['before Outbox.add', 'before Outbox.remove', 'after Outbox.begin', 'before Outbox.begin', 'after Outbox.add'],
  'watch add': ['after Watches.add'],
  'watch remove': ['after Watches.remove'],
  'portfolio add': ['before Portfolios.compareAndSet', 'after Portfolios.compareAndSet'],
};

/** From 0 up to 1, and the same for the same keys. */
export const chance = (...keys) => createHash('sha256').update(keys.join()).digest().readUInt32BE() / 2 ** 32;

export const dateOf = (day) => new Date(Date.parse(FIRST_DAY) + day * DAY_MS).toISOString().slice(0, 10);
const isWeekday = (day) => day % 7 < 5;

/** Each change is a step far past the line: a fee, a crash, or a filing that clears a debt. */
function changesOf(length, pick) {
  const weekdays = Array.from({ length: length - 2 }, (_, i) => i + 1).filter(isWeekday);
  const changes = [
    { symbol: 'SINK', day: pick(weekdays), gained: false },
    { symbol: 'DROP', day: pick(weekdays), gained: false },
    { symbol: 'MEND', day: pick(weekdays), gained: true },
  ];
  for (const [i, symbol] of FUNDS.entries()) {
    let gained = i % 2 === 1;
    for (let day = 1 + i; day < length - 1; day += pick([3, 4, 5])) {
      while (!isWeekday(day)) day++;
      if (day < length - 1) changes.push({ symbol, day, gained });
      gained = !gained;
    }
  }
  return changes;
}

function marketOf(changes, length) {
  const dateFor = (symbol) => dateOf(changes.find((change) => change.symbol === symbol).day);
  const crash = (symbol) => ({
    price: (date) => steady(0.15, symbol)(date) * (date < dateFor(symbol) ? 1 : 0.55),
  });
  const indebted = { debt: 9e10 };
  return {
    end: dateOf(length),
    stocks: {
      GOOD: {},
      DEBT: { statement: indebted },
      SINK: crash('SINK'),
      DROP: crash('DROP'),
      MEND: { statement: (year) => (year < 2023 ? indebted : { filed: dateFor('MEND') }) },
    },
    funds: Object.fromEntries(FUNDS.map((symbol) => [symbol, {}])),
    coins: { BTC: {} },
  };
}

function feesOn(day, changes) {
  return Object.fromEntries(
    FUNDS.map((symbol, i) => {
      const last = changes.findLast((change) => change.symbol === symbol && change.day <= day);
      return [symbol, (last ? last.gained : i % 2 === 0) ? CHEAP : DEAR];
    }),
  );
}

/** A user's lots of one asset are distinct powers of two, so the total says which of them were stored. */
function commandsOf(platform, length, pick) {
  const watched = new Map(CHANNELS.map((channel) => [channel, new Set()]));
  const lots = new Map();
  const watch = (channel, symbols) => {
    for (const symbol of symbols) watched.get(channel).add(symbol);
    return { name: 'watch add', channel, symbols };
  };
  const edit = (day) => {
    const [channel, symbol] = [pick(CHANNELS.slice(1)), pick(SYMBOLS)];
    const removes = day > 0 && watched.get(channel).delete(symbol);
    return removes ? { name: 'watch remove', channel, symbols: [symbol] } : watch(channel, [symbol]);
  };
  const buy = () => {
    const [user, symbol] = [pick(USERS), pick(SYMBOLS)];
    const quantity = 2 * (lots.get(user + symbol) ?? 0.5);
    lots.set(user + symbol, quantity);
    return { name: 'portfolio add', user, options: { symbol, quantity: String(quantity) } };
  };
  const opening = CHANNELS.map((channel, i) =>
    watch(channel, SYMBOLS.filter(() => i === 0 || pick([true, false])).concat(i === 0 ? [] : 'GOOD')),
  );
  return Array.from({ length }, (_, day) =>
    (day === 0
      ? opening
      : [
          edit(day),
          buy(),
          { name: 'score', options: { symbol: pick(SYMBOLS) } },
          edit(day),
          day % 2 === PLATFORMS.indexOf(platform)
            ? { name: 'discover', options: { type: pick(['stock', 'etf', 'crypto']) } }
            : { name: 'ask', options: { question: `How does ${pick(SYMBOLS)} look?` } },
        ]
    ).map((command) => ({ platform, day, ...command })),
  );
}

export function storyOf({ seed, length, kills }) {
  let draws = 0;
  const pick = (choices) => choices[Math.floor(chance(seed, draws++) * choices.length)];
  const changes = changesOf(length, pick);
  const commands = PLATFORMS.map((platform) => commandsOf(platform, length, pick));
  const days = Array.from({ length }, (_, day) => ({
    day,
    fees: feesOn(day, changes),
    commands: commands.map((each) => each[day]),
    points: [],
    disk: day % 7 === 3 ? 'full' : day % 7 === 5 ? 'tight' : 'free',
    /** A provider that is down from dawn to dusk. Never two days in a row, nor on the last. */
    down: day % 4 === 2 && day < length - 1 ? (day === 2 ? 'yahoo' : pick(['yahoo', 'sec', 'coingecko'])) : undefined,
    /** On PostgreSQL, the server restarts on the days on which SQLite's disk is full or tight, and on some others. */
    restart: day % 7 === 3 ? 'commands' : day % 7 > 3 ? 'delivery' : undefined,
    drops: day % 3 === 1,
    /** The day's alerts go out before anyone types, so that the platforms' faults meet them and nothing else. */
    alertsFirst: day % 4 === 1 && day % 7 < 3 && changes.some((change) => change.day === day),
  }));
  const everyPoint = Object.entries(POINTS).flatMap(([needs, points]) => points.map((point) => ({ needs, point })));
  // The points around an alert come first, so that the shortest trial has them.
  const turns = [...everyPoint.slice(3, 5), ...everyPoint.slice(2).toReversed(), ...everyPoint.slice(0, 2)];
  for (let turn = 0, planned = 0; planned < kills; turn++) {
    const { needs, point } = turns[turn % turns.length];
    const suits = ({ day, commands, points, disk, down }) =>
      day > 0 &&
      disk === 'free' &&
      !points.includes(point) &&
      (needs === 'alert'
        ? !down && changes.some((change) => change.day === day)
        : needs === 'always' || commands.flat().some(({ name }) => name === needs));
    if (pick(days.filter(suits))?.points.push(point)) planned++;
  }
  return { seed, changes, days, market: marketOf(changes, length) };
}
