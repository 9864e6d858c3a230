import type { Context } from '../core/operation.ts';
import { DAY_MS, dateOf } from '../lib/dates.ts';
import { NoAnalysis } from './model.ts';

/** Unless it is set, the whole install may use as much as this many spaces. */
const SPACES_PER_INSTALL = 10;

export async function takeQuota({ services: { store, config, now }, scope }: Context): Promise<void> {
  const take = (who: string, limit: number): Promise<boolean> =>
    store.counters.take(`model:${who}:${dateOf(now())}`, limit, 2 * DAY_MS);
  // The user's quota is checked first, so that a user who has run out cannot use up the space's.
  if (!(await take(`user:${scope.user}`, config.OPENAI_REQUESTS_PER_USER))) {
    throw new NoAnalysis("you have used today's model requests, which renew at midnight UTC");
  }
  if (!(await take(`space:${scope.space}`, config.OPENAI_REQUESTS_PER_SPACE))) {
    throw new NoAnalysis("today's model requests are used up here, and renew at midnight UTC");
  }
  const everywhere = config.OPENAI_REQUESTS_PER_INSTALL ?? SPACES_PER_INSTALL * config.OPENAI_REQUESTS_PER_SPACE;
  if (!(await take('install', everywhere))) {
    throw new NoAnalysis("this bot's model requests for today are used up, and renew at midnight UTC");
  }
}
