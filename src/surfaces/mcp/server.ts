import { type CallToolResult, McpServer, type ServerContext } from '@modelcontextprotocol/server';
import { z } from 'zod';
import type { Context, Operation, Permission } from '../../core/operation.ts';
import { contextOf, missingPermissions, perform } from '../../core/perform.ts';
import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { OPERATIONS } from '../../features/index.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { internalError, UserError } from '../../lib/errors.ts';
import { databaseFailure } from '../../runtime/database-failure.ts';
import { nextSlice } from '../../runtime/event-loop.ts';
import { asRequest, newRequestId } from '../../runtime/log.ts';
import { packageVersion } from '../../runtime/paths.ts';
import { noteCommand, type Outcome, secondsSince } from '../../runtime/telemetry.ts';
import { renderCard } from '../terminal/render.ts';

/** Whom a server answers, and what they may do. */
export interface Client {
  services: Services;
  scope: Scope;
  permissions: readonly Permission[];
  asOf?: IsoDate;
  /** Aborts when the client has hung up. */
  signal?: AbortSignal;
  /** Wraps each call of a tool. */
  around?(call: () => Promise<CallToolResult>): Promise<CallToolResult>;
}

const INSTRUCTIONS =
  'Aplus grades stocks, funds and coins from A+ to F by a fixed checklist. A grade is not advice or a forecast. Pass on the date and the warnings of a result.';

/** The usual length of a list would fill an assistant's context, since each entry holds a whole score. */
const SHORT_LIST = z.int().default(5).describe('How many results of each type');

const inputOf = ({ input }: Operation): z.ZodObject =>
  ('limit' in input.shape ? input.extend({ limit: SHORT_LIST }) : input).strict();

const PLAIN = { color: false, columns: Number.POSITIVE_INFINITY };

function progressOf({ mcpReq }: ServerContext): Context['progress'] {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  let steps = 0;
  // Progress that cannot be delivered is no reason to fail the call.
  return (message) =>
    void mcpReq
      .notify({ method: 'notifications/progress', params: { progressToken, progress: ++steps, message } })
      .catch(() => undefined);
}

async function answer(
  operation: Operation,
  input: unknown,
  call: ServerContext,
  client: Client,
): Promise<CallToolResult> {
  const { services, permissions } = client;
  const scope: Scope = { ...client.scope, platform: 'mcp' };
  // An assistant asks its own user before it calls a tool that writes.
  const context = await contextOf(services, scope, {
    consent: 'confirmed',
    permissions,
    asOf: client.asOf,
    signal: AbortSignal.any([call.mcpReq.signal, ...(client.signal ? [client.signal] : [])]),
    progress: progressOf(call),
  });
  const { result, asOf } = await perform(operation, input, context);
  const structuredContent = await operation.json(result);
  await nextSlice();
  const text = operation.file?.(result).text ?? renderCard(operation.card(result, { scope, asOf }), PLAIN);
  return { content: [{ type: 'text', text }], structuredContent };
}

/** Counts the call, and turns a failure into a tool error that is safe to show. */
function reported(services: Services, name: string, work: () => Promise<CallToolResult>): Promise<CallToolResult> {
  const [id, started] = [newRequestId(), performance.now()];
  return asRequest(id, async (): Promise<CallToolResult> => {
    let outcome: Outcome = 'ok';
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof UserError)) services.log.error({ err: error }, 'a tool call failed');
      const { code, message } = error instanceof UserError ? error : (databaseFailure(error) ?? internalError(id));
      outcome = code === 'unavailable' ? 'failed' : 'refused';
      return { isError: true, content: [{ type: 'text', text: message }] };
    } finally {
      noteCommand(services, { name, platform: 'mcp', outcome, seconds: secondsSince(started) });
    }
  });
}

/** Has a tool for each operation that the client may run. None calls the model. */
export function mcpServer(client: Client): McpServer {
  const { services, permissions, around = (call) => call() } = client;
  const server = new McpServer(
    { name: 'aplus', version: packageVersion() },
    { instructions: INSTRUCTIONS, capabilities: { tools: { listChanged: false } } },
  );
  for (const operation of OPERATIONS) {
    if (operation.chatOnly || missingPermissions(operation, permissions).length > 0) continue;
    const { name, description, output, effect, destructive = false } = operation;
    server.registerTool(
      name,
      {
        description,
        inputSchema: inputOf(operation),
        outputSchema: output,
        annotations: { readOnlyHint: effect === 'read', destructiveHint: destructive },
      },
      (input, call) => around(() => reported(services, name, () => answer(operation, input, call, client))),
    );
  }
  return server;
}
