import type { ModelRequest, ToolCall } from '../model.ts';
import { callsWrittenIn } from './text-calls.ts';

const TAG = '(?:think|thinking|thought|reasoning)';
/** A server's template may have opened the thoughts, so that only their end is in the text. */
const UP_TO_LAST_CLOSE = new RegExp(`^[\\s\\S]*(?:</${TAG}>|\\[/THINK\\])`, 'i');
const NEVER_CLOSED = new RegExp(`(?:<${TAG}>|\\[THINK\\])[\\s\\S]*$`, 'i');

export const withoutThoughts = (text: string): string =>
  text.replace(UP_TO_LAST_CLOSE, '').replace(NEVER_CLOSED, '').trim();

/** An id for a call that came without one. Mistral takes only nine letters and digits. */
export const callId = ({ messages }: ModelRequest, index: number): string =>
  `call${String(messages.length * 100 + index).padStart(5, '0')}`;

/** Some servers send arguments as an object, and not as its JSON. */
export const argumentsText = (given: unknown): string =>
  typeof given === 'string' ? given : JSON.stringify(given ?? {});

export const callsInText = (text: string, request: ModelRequest): ToolCall[] =>
  callsWrittenIn(
    text,
    request.tools.map(({ name }) => name),
  ).map((call, i) => ({ id: callId(request, i), ...call }));
