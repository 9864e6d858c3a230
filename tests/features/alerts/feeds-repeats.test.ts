import { expect, it } from 'vitest';
import { steady } from '../../support/synthetic-market.ts';
import { BEFORE, watching } from './watching.ts';

/** An A+ company with no prices from March until `back`. Its stale price costs it the status meanwhile. */
const awayUntil = (back) => ({ price: (date) => (date > BEFORE && date < back ? undefined : steady()(date)) });

it('announces an asset as a new A+ again only after 30 days without the status', async () => {
  const { say, check, heard } = await watching({
    stocks: { GOOD: {}, SOON: awayUntil('2024-03-29'), LATE: awayUntil('2024-04-02') },
  });
  const hasStatus = async (symbol, date) => (await say(`/score ${symbol} as_of=${date}`)).json.is_a_plus_candidate;
  await say('/alerts set discoveries=true');

  // Both were last A+ on 29 February. SOON is back 29 days later, and LATE 33 days later.
  for (const date of [BEFORE, '2024-03-28', '2024-03-29']) await check(date);
  expect([await hasStatus('SOON', '2024-03-28'), await hasStatus('SOON', '2024-03-29')]).toEqual([false, true]);
  expect(await heard()).toEqual([]);

  for (const date of ['2024-04-01', '2024-04-02']) await check(date);
  expect(await heard()).toEqual(['LATE a_plus_discovered']);
});
