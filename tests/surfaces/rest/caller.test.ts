import { expect, it, vi } from 'vitest';
import { currentCaller } from '../../../src/runtime/caller.ts';
import { CLAIMS, jwt, servedApi } from './set-up.ts';

it("reads the market in the name of a command's space, and of a request's token", async () => {
  const { services, say, call } = await servedApi();
  const spaces = [];
  const resolve = services.market.resolve.bind(services.market);
  vi.spyOn(services.market, 'resolve').mockImplementation((...query) => {
    spaces.push(currentCaller()?.space);
    return resolve(...query);
  });
  await say('/score AAPL', { space: 'discord:1' });
  for (const sub of ['one', 'one', 'two']) await call('score/AAPL', { token: jwt({ ...CLAIMS, sub }) });
  expect(spaces).toEqual(['discord:1', expect.stringMatching(/^rest:/), spaces[1], expect.stringMatching(/^rest:/)]);
  expect(spaces[3]).not.toBe(spaces[1]);
});
