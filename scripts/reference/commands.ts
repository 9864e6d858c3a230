import { COMMANDS } from '../../commands/index.ts';
import { type Action, type Command, type Option, usage } from '../../src/core/command.ts';
import { PROGRAMS } from '../../src/surfaces/cli/programs.ts';
import { code, page, table } from './markdown.ts';

const KINDS: Readonly<Record<Option['kind'], string>> = {
  text: 'text',
  symbol: 'an asset',
  symbols: 'assets',
  criteria: '`name=value` pairs',
  integer: 'a whole number',
  flag: '`true` or `false`',
  date: 'a date',
  mention: 'a role or group',
  file: 'a file',
};

const optionRow = ({ name, description, kind, choices }: Option): string[] => [
  code(name),
  choices?.map(code).join(', ') ?? KINDS[kind],
  description,
];

const actionBlocks = (command: Command, action: Action): (string | false)[] => [
  `## ${`/${command.name} ${action.name}`.trim()}`,
  `${code(usage(command, action))}: ${action.description}.`,
  action.options.length > 0 && table(['Option', 'Takes', 'Meaning'], action.options.map(optionRow)),
  action.examples.length > 0 && ['```text', ...action.examples, '```'].join('\n'),
];

export const commandsPage = (): string =>
  page(
    'Commands',
    'Write an option as `name=value`. Every command also takes `private=true`, which shows the reply to you alone. On the command line, leave out the slash, as in `aplus score AAPL --json`.',
    ...COMMANDS.flatMap((command) => command.actions.flatMap((action) => actionBlocks(command, action))),
    ...[...PROGRAMS].flatMap(([name, { takes, does, more }]) => [
      `## aplus ${name}`,
      `${code(`aplus ${name} ${takes}`.trim())}: ${does}.`,
      ['```text', ...more, '```'].join('\n'),
    ]),
  );
