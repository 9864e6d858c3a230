import type { Readable, Writable } from 'node:stream';
import { StdioServerTransport, serveStdio } from '@modelcontextprotocol/server/stdio';
import { asCaller } from '../../runtime/caller.ts';
import { type Client, mcpServer } from './server.ts';

/** Resolves once the input has ended and no call is running, so that the database is not closed under a write. */
export async function serveStreams(client: Client, input: Readable, output: Writable): Promise<void> {
  const running = new Set<Promise<unknown>>();
  const around: Client['around'] = (call) => {
    const result = asCaller(client.scope.space, call).finally(() => running.delete(result));
    running.add(result);
    return result;
  };
  const transport = new StdioServerTransport(input, output);
  serveStdio(() => mcpServer({ ...client, around }), {
    transport,
    onerror: (err) => client.services.log.warn({ err }, 'an MCP message failed'),
  });
  await new Promise<void>((resolve) => {
    const { onclose } = transport;
    transport.onclose = () => {
      onclose?.();
      resolve();
    };
  });
  await Promise.allSettled(running);
}
