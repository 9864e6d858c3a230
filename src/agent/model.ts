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

interface UserMessage {
  role: 'user';
  text: string;
  /** Its last lines are facts, which may be cut to fit the model's context. */
  holdsFacts?: boolean;
}

export type Message = UserMessage | ModelMessage | { role: 'tool'; id: string; text: string };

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

/** A model that is bound to one request's time limit. */
export type TimedModel = (request: Omit<ModelRequest, 'signal'>) => Promise<ModelReply>;

/** Ends a request. The message finishes the sentence "No analysis: …", and is safe to show. */
export class NoAnalysis extends Error {
  override readonly name: string = 'NoAnalysis';
}
