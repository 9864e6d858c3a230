import type { Confirmation, Context } from '../core/operation.ts';
import type { Performed } from '../core/perform.ts';

/** The context of a question. */
export interface Asking extends Context {
  /** What the user typed. */
  said: string;
}

/** What a call of the model's gave: a result, or a change that the member must confirm. */
export type Step = Performed | { confirmation: Confirmation };

export interface Words {
  /** The model's words, with each fact that it cited written out by code. */
  text: string;
  /** Its first text was sent back. */
  repaired?: boolean;
  /** How many of its sentences were left out, by code's check or by the review. */
  dropped?: number;
  /** None of its own words are left, so `text` holds the cited facts alone. */
  wordsDropped?: boolean;
  /** Why the review could not be trusted, as a line for the user. */
  unreviewed?: string;
}

/** What the model has to say, or one line on why there is nothing. */
export type Analysis = ({ kind: 'text' } & Words) | { kind: 'none'; reason: string };

/** The agent, as the chat sees it. Neither method rejects: whatever goes wrong becomes a reason. */
export interface Analyst {
  /** Adds an analysis to the result of a command's first tool. `agent` names a file in `prompts/`. */
  comment(agent: string, first: Performed, context: Context): Promise<Analysis>;
  /** Answers the question in `context.said`. `show` gets the one result to show and each proposal, before the review. */
  answer(context: Asking, show: (step: Step) => Promise<void>): Promise<Analysis>;
}
