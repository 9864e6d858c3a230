import { expect, it } from 'vitest';
import { everyRow, usedInstall } from '../store/used-install.ts';
import { testApp } from '../support/chat.ts';
import { aplus } from '../support/cli.ts';
import { scratchFolder } from '../support/context.ts';
import { scratchDatabase, scratchFile } from '../support/database.ts';
import { freePort } from '../support/server.ts';

it('moves every row of every table from SQLite, and will not do it twice', async () => {
  const { env, services, close } = await usedInstall(scratchFile());
  const before = await everyRow(services.store.db);
  expect(Object.keys(before).filter((table) => before[table].length === 0)).toEqual([]);

  const target = await scratchDatabase();
  expect((await aplus(['move', target], { env })).stderr).toContain('Stop the bot');
  await close();
  expect(await aplus(['move', target], { env })).toMatchObject({ code: 0, stderr: '' });
  const moved = await testApp({ ...env, DISCOVERY_DATABASE_URL: target });
  expect(await everyRow(moved.services.store.db)).toEqual(before);
  expect((await moved.say('/portfolio show')).json.holdings).toMatchObject([{ symbol: 'GOOD', quantity: 12.5 }]);
  await moved.close();
  expect(await aplus(['move', target], { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--replace'),
  });
  expect(await everyRow((await testApp(env)).services.store.db)).toEqual(before);
});

it('makes no key of its own, which other replicas would lack', async () => {
  const env = { DISCOVERY_DATABASE_URL: await scratchDatabase(), XDG_DATA_HOME: scratchFolder() };
  expect((await aplus('portfolio add AAPL 1', { env })).stderr).toContain('PORTFOLIO_ENCRYPTION_KEY');
  expect(await aplus('doctor', { env })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('/portfolio is off'),
  });
});

it('names a server that is down, and not its password', async () => {
  const port = await freePort();
  const { stderr } = await aplus('regime', {
    env: { DISCOVERY_DATABASE_URL: `postgres://ann:sesame@127.0.0.1:${port}/a` },
  });
  expect(stderr).toContain(`Cannot open the database at postgres://127.0.0.1:${port}/a: connect ECONNREFUSED`);
  expect(stderr).not.toContain('sesame');
});
