#!/usr/bin/env node
import { main } from './surfaces/cli/main.ts';

// A log that cannot be written is no reason to stop. Node tries each later write afresh, so it resumes when it can.
process.stderr.on('error', () => undefined);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // It is not an error when a reader such as `head` closes the pipe early.
  if (error.code === 'EPIPE') process.exit(0);
  process.stderr.write(`Cannot write the output: ${error.message.split(',')[0]}.\n`);
  process.exit(1);
});

const code: number = await main(process.argv.slice(2));
process.exitCode ||= code;
