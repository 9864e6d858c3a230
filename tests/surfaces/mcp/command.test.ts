import { Client } from '@modelcontextprotocol/client';
import { StdioServerTransport } from '@modelcontextprotocol/server/stdio';
import { expect, it, onTestFinished } from 'vitest';
import { aplus, startAplus } from '../../support/cli.ts';

it('writes nothing but messages, and ends with its input', async () => {
  const { child, ended } = startAplus(['mcp', '--write'], { env: { DISCOVERY_LOG_LEVEL: 'debug' } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioServerTransport(
      child.stdout.map((text) => Buffer.from(text)),
      child.stdin,
    ),
  );
  const names = (await client.listTools()).tools.map(({ name }) => name);
  expect([names.includes('watch_add'), names.includes('portfolio_show')]).toEqual([true, false]);
  expect((await client.callTool({ name: 'score', arguments: { symbol: 'AAPL' } })).isError).toBeUndefined();
  child.stdin.end();
  const { code, stdout, stderr } = await ended;
  expect([code, stderr]).toEqual([0, expect.stringContaining('"platform":"mcp"')]);
  for (const line of stdout.trim().split('\n')) expect(JSON.parse(line).jsonrpc).toBe('2.0');
});

it('refuses an unknown flag', async () => {
  expect(await aplus('mcp --writes')).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('Usage') });
});
