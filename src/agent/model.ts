export interface ToolSpec {
  name: string;
  description: string;
  /** A JSON Schema that is fit for strict function calling. */
  parameters: Record<string, unknown>;
}

export interface ToolCall {
  id: string;
  name: string;
  /** The arguments as the model wrote them, which may not be valid JSON. */
  arguments: string;
}

interface ModelMessage {
  role: 'model';
  text: string;
  calls: ToolCall[];
  /** The reply in its wire format, reasoning included, to be passed back untouched. */
  items?: unknown[];
}

export type Message = { role: 'user'; text: string } | ModelMessage | { role: 'tool'; id: string; text: string };

export interface ModelRequest {
  instructions: string;
  messages: readonly Message[];
  tools: readonly ToolSpec[];
  signal: AbortSignal;
}

interface Usage {
  inputTokens: number;
  outputTokens: number;
}

export interface ModelReply {
  message: ModelMessage;
  end: 'done' | 'refused' | 'cut_off';
  /** Not every server reports it. */
  usage?: Usage;
}

/** One call to a language model. It rejects with a `NoAnalysis` where it knows the cause. */
export type Model = (request: ModelRequest) => Promise<ModelReply>;

/** Ends a request. The message finishes the sentence "No analysis: …", and is safe to show. */
export class NoAnalysis extends Error {
  override readonly name: string = 'NoAnalysis';
}

/** Estimates tokens, erring on the high side for English with figures in it. */
const CHARACTERS_PER_TOKEN = 3;

export const estimateTokens = (sent: unknown): number => Math.ceil(JSON.stringify(sent).length / CHARACTERS_PER_TOKEN);
