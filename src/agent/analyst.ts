import type { ToolContext, ToolOutput } from '../tools/tool.ts';

/** The model's words, after the check on figures, or one line on why there are none. */
export type Analysis = { kind: 'text'; text: string } | { kind: 'none'; reason: string };

/** The agent, as the chat sees it. Neither method rejects: whatever goes wrong becomes a reason. */
export interface Analyst {
  /** Adds an analysis to the result of a command's first tool. `agent` names a file in `prompts/`. */
  comment(agent: string, first: ToolOutput, context: ToolContext): Promise<Analysis>;
  /** Answers the question in `context.said`. `show` gets each tool's output as it arrives. */
  answer(context: ToolContext, show: (output: ToolOutput) => Promise<void>): Promise<Analysis>;
}
