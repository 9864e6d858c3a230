#!/usr/bin/env node
import { main } from './cli/main.ts';

// A reader that has had enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

const code: number = await main(process.argv.slice(2));
process.exitCode ||= code;
