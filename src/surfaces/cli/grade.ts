import { gradeFigures } from '../../features/score/score.ts';
import { gradeSupplied } from '../../features/score/supplied.ts';
import { readUserFile } from '../../input/files.ts';
import { decodeText } from '../../input/text.ts';
import { dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { TerminalReply } from '../terminal/reply.ts';
import type { Program } from './program.ts';

function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const where = position ? ` line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new UserError(
      `${name}${where} is not valid JSON: ${message.replace(/\s+/g, ' ').replace(/ in JSON.*| is not valid JSON$/, '')}.`,
    );
  }
}

export const run: Program = async (call) => {
  const [path, extra] = call.words;
  if (!path || extra) throw new UserError('Usage: aplus grade FILE, where FILE is JSON, or - for standard input.');
  const input = parseJson(decodeText(readUserFile(path, LIMITS.gradeFileBytes), path), path);
  // It needs no database, so it opens no services.
  const result = { assessment: gradeSupplied(input, call.config().settings, call.asOf ?? dateOf(Date.now())) };
  const card = gradeFigures.card(result, {});
  await new TerminalReply(call, call.json).show({ operation: gradeFigures, result, card, final: true });
  return 0;
};
