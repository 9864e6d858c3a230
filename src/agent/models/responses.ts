import type { APIError, OpenAI } from 'openai';
import type { Config } from '../../config.ts';
import { type Message, type ModelReply, type ModelRequest, NoAnalysis } from '../model.ts';
import { argumentsText, callsInText, withoutThoughts } from './reply-text.ts';

type Item = OpenAI.Responses.ResponseInputItem;

function itemsOf(message: Message): Item[] {
  if (message.role === 'user') return [{ role: 'user', content: message.text }];
  if (message.role === 'tool') return [{ type: 'function_call_output', call_id: message.id, output: message.text }];
  return (message.items as Item[] | undefined) ?? [{ role: 'assistant', content: message.text }];
}

/** Clients whose model does not reason, such as gpt-4o-mini, and so refuses to be asked for its reasoning. */
const unreasoning: WeakSet<OpenAI> = new WeakSet();

function create(client: OpenAI, config: Config, request: ModelRequest): Promise<OpenAI.Responses.Response> {
  return client.responses.create(
    {
      model: config.OPENAI_MODEL,
      instructions: request.instructions,
      input: request.messages.flatMap(itemsOf),
      tools: request.tools.map((tool) => ({ type: 'function', ...tool, strict: true })),
      // With nothing stored at OpenAI, reasoning only survives a tool call if it comes to us encrypted and goes back.
      store: false,
      include: unreasoning.has(client) ? undefined : ['reasoning.encrypted_content'],
      max_output_tokens: config.OPENAI_MAX_OUTPUT_TOKENS,
    },
    { signal: request.signal },
  );
}

export async function callResponses(client: OpenAI, config: Config, request: ModelRequest): Promise<ModelReply> {
  const { output, status, incomplete_details, usage } = await create(client, config, request).catch(
    (error: APIError) => {
      if (error.status !== 400 || error.param !== 'include') throw error;
      unreasoning.add(client);
      return create(client, config, request);
    },
  );
  if (status === 'failed') throw new NoAnalysis('the model is unavailable');
  // A preamble, such as "I will look that up", is no part of the answer.
  const parts = output.flatMap((item) => (item.type === 'message' && item.phase !== 'commentary' ? item.content : []));
  const given = output.flatMap((item) =>
    item.type === 'function_call'
      ? [{ id: item.call_id, name: item.name, arguments: argumentsText(item.arguments) }]
      : [],
  );
  const text = withoutThoughts(parts.flatMap((part) => (part.type === 'output_text' ? [part.text] : [])).join('\n'));
  const written = given.length > 0 ? [] : callsInText(text, request);
  const items = [...output, ...written.map(({ id, ...call }) => ({ type: 'function_call', call_id: id, ...call }))];
  const refused = parts.some((part) => part.type === 'refusal') || incomplete_details?.reason === 'content_filter';
  return {
    message: { role: 'model', text, calls: [...given, ...written], items },
    end: refused ? 'refused' : status === 'incomplete' ? 'cut_off' : 'done',
    usage: usage ? { inputTokens: usage.input_tokens, outputTokens: usage.output_tokens } : undefined,
  };
}
