import {
  createMcpHandler,
  localhostAllowedHostnames,
  validateHostHeader,
  validateOriginHeader,
} from '@modelcontextprotocol/server';
import type { Config } from '../../config.ts';
import { UserError } from '../../lib/errors.ts';
import { type Client, mcpServer } from './server.ts';

/** Keeps a web page from reaching the server through its visitor's browser. */
export function requireOwnHost({ host, origin }: { host?: string; origin?: string }, config: Config): void {
  const allowed = [...localhostAllowedHostnames(), config.DISCOVERY_API_HOST, ...config.DISCOVERY_MCP_HOSTS];
  const checks = { Host: validateHostHeader(host, allowed), Origin: validateOriginHeader(origin, allowed) };
  for (const [header, { ok }] of Object.entries(checks))
    if (!ok)
      throw new UserError(`That ${header} is not allowed. DISCOVERY_MCP_HOSTS lists those that are.`, 'forbidden');
}

/** Each request gets a server of its own, so any replica can answer it. The tools never change, so nobody may subscribe. */
export const answerHttp = (client: Client, request: Request, parsedBody: unknown): Promise<Response> =>
  createMcpHandler(() => mcpServer(client), {
    maxSubscriptions: 0,
    onerror: (err) => client.services.log.debug({ err }, 'an MCP request was refused'),
  }).fetch(request, { parsedBody });
