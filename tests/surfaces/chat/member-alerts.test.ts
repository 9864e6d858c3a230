import { describe, expect, it } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { OutboxSender } from '../../../src/features/alerts/outbox-sender.ts';
import { sendersFor } from '../../../src/surfaces/chat/senders.ts';
import { filesEnv } from '../../support/context.ts';
import { answer, connectedApp, PLATFORMS, platformFake } from '../../support/platforms.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const folder = () => syntheticMarket({ start: '2023-01-02', stocks: { ACME: { price: 100 } } });

describe.each(PLATFORMS)('on %s', (_, make) => {
  async function start() {
    const fake = await platformFake(make);
    const app = await connectedApp(fake, filesEnv(folder()));
    const add = (options, from = {}) => fake.command('alerts add', { subject: 'ACME', ...options }, from);
    const stored = () => app.services.store.subscriptions.due('price');
    async function fall() {
      const quote = { symbol: 'ACME', name: 'ACME', type: 'stock', price: 89, date: '2024-07-01', source: 'a test' };
      app.services.market.quotes = async () => ({ quotes: new Map([['ACME', quote]]) });
      await checkTriggers(app.services, 'prices');
      await new OutboxSender(app.services, sendersFor(await app.adapters(), app.services)).flush();
    }
    return { fake, add, stored, fall };
  }
  const texts = (messages) => messages.map(({ text }) => text);

  it("sends a member's alert by direct message, and a manager's for the channel to the channel", async () => {
    const { fake, add, fall } = await start();
    expect((await answer(add({ where: 'price<95' }), 'by direct message')).private).toBe(true);
    await answer(add({ where: 'price<94', to: 'channel' }), 'can set an alert for the whole channel');
    const shared = await answer(add({ where: 'price<93', to: 'channel' }, { manager: true }), 'to this channel');
    expect(shared.private).toBe(false);
    await fall();
    expect(texts(fake.directPosts('ann'))).toEqual([
      expect.stringContaining('will arrive here'),
      expect.stringMatching(/ACME met price.{1,5}95/),
    ]);
    expect(texts(fake.posts())).toEqual([expect.stringMatching(/ACME met price.{1,5}93/)]);
  });

  it('says at once that direct messages are shut, and stores nothing', async () => {
    const { fake, add, stored } = await start();
    fake.shutDirect('ann');
    await answer(add({ where: 'price<95' }), 'direct messages are shut');
    expect(await stored()).toEqual([]);
  });

  it('keeps an alert for a member who shut them later, and sends it once they set another', async () => {
    const { fake, add, fall } = await start();
    await answer(add({ where: 'price<95' }), 'Alert set');
    fake.shutDirect('ann');
    await fall();
    fake.shutDirect('ann', false);
    await answer(add({ where: 'price<80' }), 'Alert set');
    await fall();
    expect(texts(fake.directPosts('ann')).filter((text) => text.includes('ACME met'))).toHaveLength(1);
  });

  it('asks about one that is already true, and stores it when the button is pressed', async () => {
    const { fake, add, stored } = await start();
    const asking = await add({ where: 'price<200' });
    const question = await answer(asking, 'already true');
    expect(await stored()).toEqual([]);
    await fake.press(question, 'Set it anyway');
    await answer(asking, 'Alert set');
    expect(await stored()).toHaveLength(1);
  });

  it('offers levels for an asset with no condition', async () => {
    const { fake, add, stored } = await start();
    const asking = await add({});
    await fake.press(await answer(asking, 'When should an alert on ACME fire?'), 'Under $90.00');
    await answer(asking, 'Alert set');
    expect((await stored()).map(({ spec }) => JSON.parse(spec).tests)).toMatchObject([[{ operator: '<', limit: 90 }]]);
  });
});
