import type { OpenAI } from 'openai';
import type { Config } from '../../config.ts';
import { type Message, type ModelReply, type ModelRequest, NoAnalysis } from '../model.ts';

function wireMessage(message: Message): OpenAI.ChatCompletionMessageParam {
  if (message.role === 'user') return { role: 'user', content: message.text };
  if (message.role === 'tool') return { role: 'tool', tool_call_id: message.id, content: message.text };
  if (message.calls.length === 0) return { role: 'assistant', content: message.text };
  return {
    role: 'assistant',
    content: message.text || null,
    tool_calls: message.calls.map(({ id, ...called }) => ({ id, type: 'function', function: called })),
  };
}

/** Local reasoning models may put their thoughts ahead of the answer. */
const THOUGHTS = /^\s*<think>[\s\S]*?<\/think>/;

/** Sends no `tool_choice`, which Ollama lacks. */
export async function callChat(client: OpenAI, config: Config, request: ModelRequest): Promise<ModelReply> {
  const tools = request.tools.map((tool) => ({ type: 'function' as const, function: { ...tool, strict: true } }));
  // OpenAI's reasoning models refuse `max_tokens`, while it is the name that compatible servers share.
  const cap = config.OPENAI_BASE_URL ? 'max_tokens' : 'max_completion_tokens';
  const { choices, usage } = await client.chat.completions.create(
    {
      model: config.OPENAI_MODEL,
      messages: [{ role: 'system', content: request.instructions }, ...request.messages.map(wireMessage)],
      tools: tools.length > 0 ? tools : undefined,
      [cap]: config.OPENAI_MAX_OUTPUT_TOKENS,
    },
    { signal: request.signal },
  );
  const [choice] = choices;
  if (!choice) throw new NoAnalysis('the model gave no answer');
  const { message, finish_reason: finish } = choice;
  const calls = (message.tool_calls ?? []).flatMap((call, i) =>
    'function' in call
      ? [
          {
            id: call.id || `call_${request.messages.length}_${i}`,
            name: call.function.name,
            arguments: call.function.arguments,
          },
        ]
      : [],
  );
  return {
    message: { role: 'model', text: (message.content ?? '').replace(THOUGHTS, ''), calls },
    end: message.refusal || finish === 'content_filter' ? 'refused' : finish === 'length' ? 'cut_off' : 'done',
    usage: usage ? { inputTokens: usage.prompt_tokens, outputTokens: usage.completion_tokens } : undefined,
  };
}
