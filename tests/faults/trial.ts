// Lives through a story, and returns what users saw and what is left at the end. It judges nothing.
import { onTestFinished } from 'vitest';
import { fakeDiscord } from '../fakes/discord/driver.ts';
import { fakeMarket } from '../fakes/market/market.ts';
import { fakeOpenAi } from '../fakes/openai.ts';
import { fakeSlack } from '../fakes/slack/driver.ts';
import { replies } from '../support/platforms.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { superviseBot } from './bot.ts';
import { trialStorage } from './storage.ts';
import { CHANNELS, DAY_MS, DIGEST_CHANNEL, dateOf, FEED_CHANNEL, OWN_CHANNEL, PLATFORMS, USERS } from './story.ts';
import { platformFaults, spoilModel, spoilProviders } from './weather.ts';

const MINUTE_MS = 60_000;
/** After this, a user takes a command that was not acknowledged as lost. */
const PATIENCE_MS = 4000;
const MOST_CHECKS_A_DAY = 8;
/** The regime, and the discoveries of each asset type. */
const FEEDS = 4;

/** A day's work begins just after the midnight that ends it, when every market has closed. */
const dawnOf = (day) => Date.parse(dateOf(day)) + DAY_MS + 10 * MINUTE_MS;

export async function runTrial(story, root) {
  const fired = {};
  const count = (kind, times = 1) => {
    fired[kind] = (fired[kind] ?? 0) + times;
  };
  const market = await fakeMarket(syntheticMarket(story.market), { today: dateOf(0) });
  const model = await fakeOpenAi();
  const fakes = { discord: await fakeDiscord(), slack: await fakeSlack() };
  const faults = Object.fromEntries(PLATFORMS.map((name) => [name, platformFaults(name, fakes[name])]));
  const sky = { storm: false, down: undefined };
  spoilProviders(market, story.seed, sky, count);
  spoilModel(model, count);

  function turnMarket({ day, fees }) {
    market.today = dateOf(day);
    for (const fund of market.world.funds) fund.figures = { ...fund.figures, expense_ratio: fees[fund.symbol] };
  }
  turnMarket(story.days[0]);

  const kills = [];
  const storage = await trialStorage();
  const { query } = storage;
  /** Slack messages that were being sent as the process died. */
  let interrupted = 0;
  const bot = superviseBot({
    root,
    time: dawnOf(0),
    env: {
      ...market.env,
      ...model.env,
      ...fakes.discord.env,
      ...fakes.slack.env,
      DISCOVERY_DATABASE_URL: storage.url,
      PORTFOLIO_ENCRYPTION_KEY: storage.restart && 'a made-up key for the trial',
      DISCOVERY_CACHE_TTL_HOURS: '6',
      DISCOVERY_TIMEOUT_SECONDS: '3600',
      DISCOVERY_LOG_LEVEL: 'warn',
      OPENAI_TIMEOUT_SECONDS: '3',
    },
    async onKill(point) {
      interrupted += (await query("select id from outbox where attempts > 0 and channel like 'slack:%'")).length;
      await storage.up?.();
      await storage.endLeases();
      kills.push(point);
    },
    onSent() {
      count('restart during delivery');
      storage.restart();
    },
  });
  onTestFinished(async () => {
    await bot.stop();
    await Promise.all([market, model, fakes.discord, fakes.slack].map((fake) => fake.close()));
  });

  const isReady = (fake) => Promise.race([fake.ready().then(() => true), new Promise((no) => setImmediate(no))]);

  /** Returns a function that reads the answer, which may still come after the user has stopped waiting. */
  async function send(
    { platform, name, symbols, options = { symbols: symbols.join(' ') }, channel, user, manager },
    drop,
  ) {
    const fake = fakes[platform];
    await bot.until(`connecting to ${platform}`, async () => bot.life.obeyed >= 0 && (await isReady(fake)));
    const { life } = bot;
    const [before, giveUp] = [life.answered[platform], Date.now() + PATIENCE_MS];
    const exchange = await fake.command(name, options, { channel, user, manager });
    if (drop) {
      fake.dropConnection();
      count(`${platform} dropped socket`);
    }
    await bot.until(
      `the end of /${name}`,
      () => bot.life !== life || life.answered[platform] > before || (!exchange.acknowledged() && Date.now() > giveUp),
    );
    return () =>
      replies(exchange)
        .map(({ text }) => text)
        .join('\n');
  }

  /** The searches must be over too, or what they fetched today could be stored as tomorrow's. */
  const checkedSince = (time) =>
    bot.until('a check', async () => {
      const runs = await query("select value from states where key in ('job:monitor', 'job:refresh', 'job:feeds')");
      return runs.filter(({ value }) => Number(value) >= time).length === 3;
    });
  const noRows = (what, text) => bot.until(what, async () => (await query(text)).length === 0);

  /** Lets the hours pass until a check has had a firm grade of every watched asset, and each feed has a baseline. */
  async function settle(day) {
    const troubles = async () =>
      (await query('select asset_id, state from tracks where id in (select track_id from watches)'))
        .map(({ asset_id, state }) => ({ asset_id, trouble: JSON.parse(state).trouble }))
        .filter(({ trouble }) => trouble);
    // A search has only seconds by the fast clock, and one that runs out of time leaves no baseline.
    const feedsHaveBegun = async () => {
      const states = await query("select state from subscriptions where kind in ('regimes', 'discoveries')");
      const begun = states
        .map(({ state }) => JSON.parse(state))
        .map((state) => (state?.types ? Object.keys(state.types).length : Number(state !== null)));
      return begun.reduce((sum, each) => sum + each, 0) === FEEDS * PLATFORMS.length;
    };
    for (let checks = 0; checks === 0 || (await troubles()).length > 0 || !(await feedsHaveBegun()); checks++) {
      if (checks === MOST_CHECKS_A_DAY)
        throw new Error(`No recovery on day ${day}, with every provider up: ${JSON.stringify(await troubles())}`);
      const time = bot.now() + 61 * MINUTE_MS;
      await bot.order({ time });
      await checkedSince(time);
    }
  }
  const outboxEmptied = () => noRows('an empty outbox', 'select id from outbox');

  async function deliverAlerts(day) {
    await checkedSince(dawnOf(day));
    sky.storm = false;
    await settle(day);
    await outboxEmptied();
    sky.storm = true;
  }

  async function subscribe(platform) {
    for (const [channel, options] of [
      [DIGEST_CHANNEL, { digest: 'daily', time: '00:00', timezone: 'UTC' }],
      [FEED_CHANNEL, { discoveries: true, regimes: true }],
    ]) {
      const answer = (await send({ platform, name: 'alerts set', options, channel, manager: true }))();
      if (!answer.includes('Alerts are on')) throw new Error(`/alerts set failed on ${platform}: ${answer}`);
    }
    for (const [name, options] of [
      ['alerts schedule', { command: '/regime', time: '00:00', timezone: 'UTC' }],
      ['alerts add', { subject: 'SINK', where: 'from_high<-30%', to: 'channel' }],
      ['alerts add', { subject: 'DROP', where: 'change<-30%', to: 'channel', anyway: true }],
    ]) {
      const answer = (await send({ platform, name, options, channel: OWN_CHANNEL, manager: true }))();
      if (!/Scheduled:|Alert set:/.test(answer)) throw new Error(`/${name} failed on ${platform}: ${answer}`);
    }
  }

  const commands = [];
  async function live(plan) {
    const { day, disk, points, down, drops, alertsFirst } = plan;
    const killsDue = kills.length + points.length;
    Object.assign(sky, { storm: day > 0, down });
    turnMarket(plan);
    if (alertsFirst) for (const name of PLATFORMS) faults[name].queueEach();
    const firedBefore = PLATFORMS.map((name) => faults[name].fired().length);
    const restart = storage.restart && plan.restart;
    await bot.order({ time: dawnOf(day), disk, points, holdsRemoval: restart === 'delivery' });
    if (day === 0) await Promise.all(PLATFORMS.map(subscribe));
    if (alertsFirst) {
      await deliverAlerts(day);
      for (const [i, name] of PLATFORMS.entries())
        count(`${name} fault on an alert`, faults[name].fired().length - firedBefore[i]);
    }
    await Promise.all(
      plan.commands.map(async (list) => {
        for (const [i, command] of list.entries()) {
          if (day > 0 && !alertsFirst && i === day % list.length) faults[command.platform].queueNext();
          if (restart === 'commands' && i === 1 && command.platform === PLATFORMS[0]) {
            count('restart during commands');
            storage.restart();
          }
          commands.push({ ...command, read: await send(command, drops && i === 2) });
        }
      }),
    );
    await bot.until('the last answer', () => bot.life.working === 0);
    await bot.order({ disk: 'free' });
    await checkedSince(dawnOf(day));
    sky.storm = false;
    if (!down) await settle(day);
    await noRows(
      "the day's digest",
      `select channel from subscriptions where kind in ('digest', 'schedule') and due_at <= ${dawnOf(day)}`,
    );
    if (bot.armed().length > 0 || restart) await outboxEmptied();
    await bot.order({ points: [], holdsRemoval: false });
    await storage.up?.();
    // A point that the day never reached still has its kill.
    while (kills.length < killsDue) await bot.kill('at rest');
  }
  for (const plan of story.days) await live(plan);
  await outboxEmptied();

  /** Asks again while the platform's last faults swallow the answer. */
  async function look(command) {
    for (let tries = 0; tries < 5; tries++) {
      const text = (await send({ options: {}, ...command }))();
      if (text) return text;
    }
    throw new Error(`/${command.name} is not answered on ${command.platform}.`);
  }
  const [lists, feeds, asked, portfolios] = [[], [], [], []];
  for (const platform of PLATFORMS) {
    for (const channel of CHANNELS) {
      const posts = fakes[platform].posts(channel).map(({ text }) => text);
      lists.push({ platform, channel, posts, text: await look({ platform, channel, name: 'watch list' }) });
    }
    feeds.push({ platform, posts: fakes[platform].posts(FEED_CHANNEL).map(({ text }) => text) });
    asked.push({ platform, posts: fakes[platform].posts(OWN_CHANNEL).map(({ text }) => text) });
    for (const user of USERS) {
      const text = await look({ platform, user, name: 'portfolio show', options: { details: true } });
      portfolios.push({ platform, user, text });
    }
    for (const { kind } of faults[platform].fired()) count(`${platform} ${kind}`);
  }
  await bot.stop();
  count('write refused by a full disk', bot.log.split('\n').filter((line) => line.includes('disk is full')).length);
  const lost = faults.slack.fired().filter(({ kind, call }) => kind === 'lost reply' && call === 'chat.postMessage');
  return {
    commands: commands.map(({ read, ...command }) => ({ ...command, answer: read() })),
    lists,
    feeds,
    asked,
    portfolios,
    fired,
    kills,
    repeatsAllowed: { discord: 0, slack: interrupted + lost.length },
    damage: await storage.damage(),
    violations: [...fakes.discord.violations, ...fakes.slack.violations, ...model.rejections],
    log: bot.log,
  };
}
