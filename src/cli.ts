#!/usr/bin/env node
import { main } from './cli/main.ts';

// It is not an error when a reader such as `head` closes the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

const code: number = await main(process.argv.slice(2));
process.exitCode ||= code;
