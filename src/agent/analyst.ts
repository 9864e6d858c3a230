import type { Context } from '../core/operation.ts';
import type { Result } from '../tools/results.ts';

export interface Words {
  /** The model's words, with each fact that it cited written out by code. */
  text: string;
  /** Its first text was sent back. */
  repaired?: boolean;
  /** The repair failed too, so `text` holds the cited facts alone. */
  wordsDropped?: boolean;
}

/** What the model has to say, or one line on why there is nothing. */
export type Analysis = ({ kind: 'text' } & Words) | { kind: 'none'; reason: string };

/** The agent, as the chat sees it. Neither method rejects: whatever goes wrong becomes a reason. */
export interface Analyst {
  /** Adds an analysis to the result of a command's first tool. `agent` names a file in `prompts/`. */
  comment(agent: string, first: Result, context: Context): Promise<Analysis>;
  /** Answers the question in `context.said`. `show` gets each tool's result as it arrives. */
  answer(context: Context, show: (result: Result) => Promise<void>): Promise<Analysis>;
}
