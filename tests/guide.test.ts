import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../commands/index.ts';
import { testApp } from './support/chat.ts';
import { ROOT } from './support/cli.ts';
import { filesEnv } from './support/context.ts';
import { syntheticMarket } from './support/synthetic-market.ts';

const GUIDE = readFileSync(join(ROOT, 'docs/guide.md'), 'utf8');

/** In a block, a line with no slash is a pasted row of the command above it. */
const EXAMPLES = [...GUIDE.matchAll(/```text\n([^`]+)```|`(\/[^`]+)`/g)].flatMap(([, block, inline]) =>
  block ? block.trim().split(/\n(?=\/)/) : inline,
);

/** Prose names a command without what it needs, as in "Use `/ask`". */
const NAMES = COMMANDS.flatMap(({ name, actions }) =>
  actions
    .filter(({ options }) => options.some(({ required, kind }) => required || kind === 'file'))
    .map((action) => `/${name} ${action.name}`.trim()),
);

it('runs every example of the guide, in the order of the page', async () => {
  const market = syntheticMarket({
    stocks: { AAPL: { name: 'Apple Inc.' }, NVDA: { name: 'Nvidia Corp.' }, MSFT: {}, KO: {} },
    funds: { VOO: {}, QQQ: {}, BND: { holds: 'bonds' } },
    mutualFunds: { VFIAX: {} },
    coins: { BTC: { name: 'Bitcoin' } },
  });
  const { say } = await testApp(filesEnv(market), { now: () => Date.parse('2024-06-29T12:00Z') });
  const examples = EXAMPLES.filter((example) => !NAMES.includes(example));
  expect(examples.length).toBeGreaterThan(50);
  for (const example of examples) {
    const { error, operation } = await say(example, {
      platform: 'slack',
      space: 'slack:1',
      channel: 'slack:1:1',
      user: 'slack:ann',
    });
    // A question that is not understood gets a card too, but runs no operation.
    expect.soft(error ?? (operation ? 'answered' : 'not understood'), example).toBe('answered');
  }
});

it('shows every command', () => {
  for (const { name } of COMMANDS) expect(EXAMPLES.map((example) => example.split(' ')[0])).toContain(`/${name}`);
});
