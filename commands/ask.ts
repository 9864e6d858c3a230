import { type Command, simpleCommand } from '../src/core/command.ts';

export const askCommand: Command = simpleCommand('ask', {
  description: 'Ask in plain words',
  options: [{ name: 'question', description: 'What you want to know', kind: 'text', required: true, position: 'rest' }],
  examples: ['/ask cheap UCITS funds over 5 billion'],
});
