import { runTerminal } from '../chat/terminal/terminal.ts';
import type { Program } from './program.ts';

export const run: Program = async (call) =>
  (await runTerminal((await call.app()).chat, process.stdin, call, call.json)) ? 0 : 1;
