import { expect, it } from 'vitest';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

it("does not repeat an answer's first line in its card", async () => {
  const { say } = await testApp(filesEnv(syntheticMarket({ stocks: { ACME: {} } })));
  const { text } = await say('/ask is ACME expensive?');
  expect(text.match(/P\/E is \d/g)).toHaveLength(1);
  expect(text).toContain('usual range');
});
