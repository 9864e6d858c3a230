import type { OpenAI } from 'openai';
import type { Config } from '../../config.ts';
import { type Message, type ModelReply, type ModelRequest, NoAnalysis, type ToolCall } from '../model.ts';
import { argumentsText, callId, callsInText, withoutThoughts } from './reply-text.ts';

type WireMessage = OpenAI.ChatCompletionMessageParam;

const wireCall = ({ id, ...called }: ToolCall): OpenAI.ChatCompletionMessageFunctionToolCall => ({
  id,
  type: 'function',
  function: called,
});

function wireMessage(message: Message): WireMessage {
  if (message.role === 'user') return { role: 'user', content: message.text };
  if (message.role === 'tool') return { role: 'tool', tool_call_id: message.id, content: message.text };
  return (message.items?.[0] as WireMessage | undefined) ?? { role: 'assistant', content: message.text };
}

/** Mistral sends a list of chunks, with the thoughts in chunks of their own. */
function textOf(content: unknown): string {
  if (!Array.isArray(content)) return typeof content === 'string' ? content : '';
  return content
    .map((chunk: { type?: string; text?: string }) => (chunk.type === 'text' ? (chunk.text ?? '') : ''))
    .join('');
}

/** OpenRouter reports a failure of the model behind it inside a reply with status 200. */
async function failureIn(holder: object | undefined): Promise<Error | undefined> {
  const error = (holder as { error?: { code?: unknown } } | undefined)?.error;
  if (!error) return undefined;
  const { APIError } = await import('openai');
  return new APIError(Number(error.code) || 502, error, undefined, undefined);
}

/** Sends no `tool_choice`, which Ollama lacks. */
export async function callChat(client: OpenAI, config: Config, request: ModelRequest): Promise<ModelReply> {
  const tools = request.tools.map((tool) => ({ type: 'function' as const, function: { ...tool, strict: true } }));
  // OpenAI's reasoning models refuse `max_tokens`, while it is the name that compatible servers share.
  const cap = config.OPENAI_BASE_URL ? 'max_tokens' : 'max_completion_tokens';
  const reply = await client.chat.completions.create(
    {
      model: config.OPENAI_MODEL,
      messages: [{ role: 'system', content: request.instructions }, ...request.messages.map(wireMessage)],
      tools: tools.length > 0 ? tools : undefined,
      [cap]: config.OPENAI_MAX_OUTPUT_TOKENS,
    },
    { signal: request.signal },
  );
  const failure = (await failureIn(reply)) ?? (await failureIn(reply.choices[0]));
  if (failure) throw failure;
  const [choice] = reply.choices;
  if (!choice) throw new NoAnalysis('the model gave no answer');
  const { message } = choice;
  const finish: string = choice.finish_reason;
  if (finish === 'error') throw new NoAnalysis('the model failed in the middle of its reply');

  const text = withoutThoughts(textOf(message.content));
  const given = (message.tool_calls ?? [])
    .filter((call) => 'function' in call)
    .map((call, i) => ({ ...call, id: call.id || callId(request, i) }));
  const written = given.length > 0 ? [] : callsInText(text, request);
  const calls = [
    ...given.map(({ id, function: { name, arguments: args } }) => ({ id, name, arguments: argumentsText(args) })),
    ...written,
  ];
  // Gemini, DeepSeek and OpenRouter refuse the next request unless their own fields come back untouched.
  const item =
    written.length > 0
      ? { ...message, content: '', tool_calls: written.map(wireCall) }
      : { ...message, tool_calls: given.length > 0 ? given : undefined };
  const { usage } = reply;
  return {
    message: { role: 'model', text, calls, items: [item] },
    end: message.refusal || finish === 'content_filter' ? 'refused' : finish === 'length' ? 'cut_off' : 'done',
    usage: usage ? { inputTokens: usage.prompt_tokens, outputTokens: usage.completion_tokens } : undefined,
  };
}
