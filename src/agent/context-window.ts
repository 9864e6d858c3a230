import type { Message, ModelRequest } from './model.ts';

/** Roughly what tokenizers make one token of. Digits and other scripts are counted singly, as some models do. */
const TOKEN = /[A-Za-z]{1,8}|[^\s\p{L}\p{N}]{1,3}|\S|\n/gu;
/** What a chat template adds around each message. */
const TOKENS_A_MESSAGE = 6;
/** The part of the context that is kept for the model's reply. */
export const REPLY_TOKENS = 400;
const CUT = '(More was cut to fit.)';
/** A result keeps this many lines, however tight the context is. */
const FEWEST_LINES = 3;

export const countTokens = (text: string): number => text.match(TOKEN)?.length ?? 0;

/** Reasoning is left out. It must go back whole, and most servers do not count it. */
const tokensOf = (message: Message): number =>
  TOKENS_A_MESSAGE +
  countTokens(message.text) +
  (message.role === 'model' && message.calls.length > 0 ? countTokens(JSON.stringify(message.calls)) : 0);

const sum = (messages: readonly Message[]): number => messages.reduce((total, message) => total + tokensOf(message), 0);

type Sent = Omit<ModelRequest, 'signal'>;

export const estimateTokens = ({ instructions, tools, messages }: Sent): number =>
  countTokens(instructions) + countTokens(JSON.stringify(tools)) + sum(messages);

/** Takes lines off the end of the longest results, where their least important facts are, until `excess` tokens are gone. */
function shortened(messages: readonly Message[], excess: number): Message[] {
  const parts = messages.map((message) => {
    const isFacts = message.role === 'tool' || (message.role === 'user' && message.holdsFacts);
    return { message, lines: isFacts ? message.text.split('\n') : [], tokens: tokensOf(message), isCut: false };
  });
  for (let left = excess; left > 0; ) {
    const [longest] = parts.filter(({ lines }) => lines.length > FEWEST_LINES).sort((a, b) => b.tokens - a.tokens);
    if (!longest) break;
    const saved = countTokens(longest.lines.pop() ?? '') + 1 - (longest.isCut ? 0 : countTokens(CUT) + 1);
    Object.assign(longest, { tokens: longest.tokens - saved, isCut: true });
    left -= saved;
  }
  return parts.map(({ message, lines, isCut }) => (isCut ? { ...message, text: [...lines, CUT].join('\n') } : message));
}

/**
 * The messages to send within `limit` tokens. A server that is sent more drops the oldest in silence, and that is the
 * question. So earlier turns go first, and then the ends of results. `earlier` holds pairs of question and answer.
 */
export function fitMessages(request: Sent, earlier: readonly Message[], limit: number): Message[] {
  const room = limit - estimateTokens(request);
  if (room < 0) return shortened(request.messages, -room);
  let kept = earlier;
  while (sum(kept) > room) kept = kept.slice(2);
  return [...kept, ...request.messages];
}
