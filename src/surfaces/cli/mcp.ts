import { PERMISSIONS } from '../../core/operation.ts';
import { TERMINAL } from '../../core/scope.ts';
import { UserError } from '../../lib/errors.ts';
import { serveStreams } from '../mcp/stdio.ts';
import type { Program } from './program.ts';

export const run: Program = async ({ words, asOf, app, stdout }) => {
  const permissions = PERMISSIONS.filter((each) => words.includes(`--${each}`));
  if (permissions.length < new Set(words).size) throw new UserError('Usage: aplus mcp [--portfolio] [--write]');
  const { services } = await app();
  await serveStreams({ services, scope: TERMINAL, permissions, asOf }, process.stdin, stdout);
  return 0;
};
