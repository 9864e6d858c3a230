import type { Command } from '../src/core/command.ts';
import { simpleCommand } from '../src/core/command.ts';
import { help, TOPICS } from '../src/features/help/help.ts';

export const helpCommand: Command = simpleCommand('help', {
  description: 'See the commands, or how grades work',
  options: [
    {
      name: 'topic',
      description: `A command, or one of: ${TOPICS.join(', ')}`.slice(0, 100),
      kind: 'text',
      position: 'rest',
    },
  ],
  examples: ['/help discover', '/help grades'],
  private: true,
  operation: help,
});
