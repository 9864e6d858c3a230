import { randomBytes } from 'node:crypto';
import { expect, it, onTestFinished } from 'vitest';
import { openJobQueue } from '../../src/jobs/job-queue.ts';
import { aplus } from '../support/cli.ts';
import { testServices } from '../support/context.ts';
import { askPostgres, scratchDatabase } from '../support/database.ts';
import { eventually } from '../support/platforms.ts';
import { runningServer } from '../support/server.ts';

/** A user who may create tables in a database, and nothing more. */
async function tenant() {
  const role = `user_${randomBytes(6).toString('hex')}`;
  await askPostgres(`create role ${role} login password 'made-up'`);
  onTestFinished(() => askPostgres(`drop role ${role}`));
  const admin = await scratchDatabase();
  await askPostgres(`grant all on schema public to ${role}`, admin);
  const url = Object.assign(new URL(admin), { username: role, password: 'made-up' });
  return { admin, role, env: { DISCOVERY_DATABASE_URL: url.href } };
}

it("is not ready while its user cannot make the queue's schema, and works once doctor's advice is followed", async () => {
  const { admin, env } = await tenant();
  const { get } = await runningServer(env, [], { status: 503 });
  expect(await (await get('/readyz')).json()).toMatchObject({
    database: true,
    problem: expect.stringContaining('pgboss'),
  });
  expect(await (await get('/metrics')).text()).toContain('aplus_working 0');
  const { code, stdout } = await aplus('doctor', { env });
  expect([code, stdout]).toEqual([1, expect.stringContaining('no check runs')]);

  await askPostgres(/run: (.*;)/.exec(stdout)[1], admin);
  const mended = await runningServer(env);
  await eventually(async () =>
    expect(await (await mended.get('/metrics')).text()).toMatch(/finished_timestamp_seconds\{name="monitor"\} [1-9]/),
  );
});

it.each([
  ['is read-only', (role) => `alter role ${role} set default_transaction_read_only = on`, 'is read-only'],
  ['may not write to a table', (role) => `revoke insert on outbox from ${role}`, 'may not write'],
  ['may not use a schema of that name', () => 'create schema pgboss', 'pgboss'],
])('fails doctor and readiness when the user %s', async (_, spoil, cause) => {
  const { admin, role, env } = await tenant();
  await askPostgres(`grant create on database ${new URL(admin).pathname.slice(1)} to ${role}`);
  expect(await aplus('doctor', { env })).toMatchObject({ code: 0, stdout: expect.stringContaining('without TLS') });
  await askPostgres(spoil(role), admin);
  expect(await aplus('doctor', { env })).toMatchObject({ code: 1, stdout: expect.stringContaining(cause) });
  const { get } = await runningServer(env, [], { status: 503 });
  expect((await (await get('/readyz')).json()).problem).toContain(cause);
});

it("goes on with its jobs when the queue's schema is dropped under it, whoever makes it again", async () => {
  const env = { DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const replicas = [await testServices(env), await testServices(env)];
  const [first, second] = replicas.map((services) => openJobQueue(services));
  onTestFinished(() => Promise.all([first.close(), second.close()]));
  const ran = [];
  const run = (queue, name) =>
    queue.tryRun({ name, everyMinutes: 0, run: async () => ran.push(name) }, new AbortController().signal);
  await run(first, 'one');
  await run(second, 'two');
  await second.claimChannels(['slack:1'], 1);

  await askPostgres('drop schema pgboss cascade; create schema pgboss', env.DISCOVERY_DATABASE_URL);
  await run(first, 'one').catch(() => undefined);
  await run(first, 'one');
  // The second replica may meet no error, and finds only that its queues are gone.
  for (let tries = 0; tries < 2; tries++) await run(second, 'two');
  expect(ran.slice(2)).toEqual(expect.arrayContaining(['one', 'two']));
  const claims = [...(await second.claimChannels(['slack:1'], 1)), ...(await second.claimChannels(['slack:1'], 1))];
  expect(claims[0]).toMatchObject({ channel: 'slack:1' });
});

it('gives the statement that lets a new user create the tables', async () => {
  const { admin, role, env } = await tenant();
  await askPostgres(`revoke create on schema public from public, ${role}`, admin);
  const { code, stdout } = await aplus('doctor', { env });
  expect(code).toBe(1);
  await askPostgres(/run: (.*;)/.exec(stdout)[1], admin);
  expect((await aplus('score AAPL', { env })).code).toBe(0);
});
