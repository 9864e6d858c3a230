import { recordCalls } from '../../src/features/backtest/record.ts';
import { AFTER, member, watching } from '../features/alerts/watching.ts';
import { slide, steady } from '../support/synthetic-market.ts';

export const KEY = { PORTFOLIO_ENCRYPTION_KEY: 'a made-up key for the release database' };

/** All made up. SINK loses A+ status in March 2024, and has it back by the end of June. */
export const MARKET = {
  stocks: {
    GOOD: {},
    SINK: { price: slide('2024-04-10', '2024-05-10', 0.8, slide('2024-03-01', '2024-04-01', -0.4, steady())) },
  },
  funds: { FUND: {} },
  coins: { BTC: {} },
};

export const ON_DISCORD = member({ manager: true });
export const ON_SLACK = member({ platform: 'slack', user: 'b', manager: true });

const COMMANDS = [
  [ON_DISCORD, '/criteria set min_roe=22% strict_curve=true regions=US,CH'],
  [ON_DISCORD, '/criteria set for=me currency=EUR'],
  [ON_DISCORD, '/watch add SINK GOOD crypto:BTC'],
  [
    ON_DISCORD,
    '/alerts set changes=any mention=100000000000000042 regimes=true digest=weekly day=friday time=17:30 timezone=Europe/Zurich',
  ],
  [ON_DISCORD, '/portfolio import symbol,quantity,average_cost\nGOOD,12.5,101.25\nFUND,3,\nGONE,7,'],
  [ON_SLACK, '/watch add SINK FUND'],
  [ON_SLACK, '/alerts pause'],
  [ON_SLACK, '/portfolio add crypto:BTC 0.25'],
  [{}, '/watch add SINK'],
];

/** Uses the product, in February and April 2024, to fill a database with everything that users can store. */
export async function tellStory(database) {
  const { say, check, services } = await watching(MARKET, { ...KEY, DISCOVERY_DATABASE_URL: database });
  for (const [scope, command] of COMMANDS) {
    const { error } = await say(command, scope);
    if (error) throw new Error(`${command}: ${error}`);
  }
  await recordCalls(services, (await say('/discover stock')).result.screens);
  await check(AFTER);
  await services.store.channels.spaceRemoved('discord:gone');
}
