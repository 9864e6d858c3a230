import { describeRange, showCriterion } from '../src/input/criteria.ts';
import { didYouMean } from '../src/input/spelling.ts';
import { UserError } from '../src/lib/errors.ts';
import { capitalized, quoted } from '../src/lib/format.ts';
import { conditionsOf } from '../src/scoring/regime.ts';
import { ASSET_TYPES, findType, TYPE_NAMES } from '../src/scoring/registry.ts';
import { rubricsFor } from '../src/scoring/rubric.ts';
import { CURRENCIES, DEFAULT_SETTINGS } from '../src/scoring/settings.ts';
import { methodTool, textOutput } from '../src/tools/method.ts';
import type { ToolOutput } from '../src/tools/tool.ts';
import { type Action, type Command, simpleCommand } from './command.ts';
import { optionsOf } from './options.ts';

export const TOPICS: readonly string[] = ['grades', 'criteria', 'regimes', ...TYPE_NAMES];

export function usage(command: Command, action: Action): string {
  const words = action.options.flatMap(({ name, position, required, choices }) => {
    const shown = choices && choices.length <= 5 ? choices.join('|') : name.toUpperCase();
    return position ? [required ? shown : `[${shown}]`] : [];
  });
  return [`/${command.name}`, action.name, ...words].filter(Boolean).join(' ');
}

function overview(commands: readonly Command[]): ToolOutput {
  const heading = (command: Command): string =>
    command.actions.length > 1
      ? `/${command.name} ${command.actions.map((action) => action.name).join('|')}`
      : usage(command, command.actions[0]);
  return textOutput('Aplus grades stocks, ETFs and crypto from A+ to F', [
    { heading: 'Commands', lines: commands.map((command) => `${heading(command)}: ${command.description}`) },
    { heading: 'Try', lines: ['/score AAPL', '/discover crypto'] },
    {
      heading: 'More',
      lines: ['/help COMMAND shows its options and examples.', `/help also explains: ${TOPICS.join(', ')}.`],
    },
  ]);
}

/** All of a command's actions, or the one that is `wanted`. */
function commandHelp(command: Command, wanted?: string): ToolOutput {
  const named = command.actions.filter(({ name }) => name === wanted);
  const sections = (named.length > 0 ? named : command.actions).map((action) => ({
    heading: usage(command, action),
    lines: [
      ...(action.name ? [`${action.description}.`] : []),
      ...(action.name ? action.options : optionsOf(action)).map(
        ({ name, description, choices }) => `${name}: ${description}${choices ? ` (${choices.join(', ')})` : ''}`,
      ),
      ...action.examples.map((example) => `Example: ${example}`),
    ],
  }));
  return textOutput(`/${command.name}: ${command.description}`, sections);
}

function criteriaHelp(): ToolOutput {
  const types = ASSET_TYPES.map((type) => ({
    heading: capitalized(type.labels[1]),
    lines: Object.entries(rubricsFor(type, DEFAULT_SETTINGS, conditionsOf({}))({}).criteria).map(
      ([name, value]) => `${name}=${showCriterion(type, name, value)} (${describeRange(type, name)})`,
    ),
  }));
  const preferences = [
    'cost_sensitive=true: a fee limit a fifth lower',
    'risk_averse=true: twice the minimum fund size',
    'strict_curve=true: full marks only at zero fee and tracking error',
  ];
  const places = [
    'regions=US,EU,CH: where discovery looks',
    'home_region=EU: with EU or CH, discovery keeps to UCITS funds',
    `currency=EUR: for amounts of money (${CURRENCIES.join(', ')})`,
  ];
  return textOutput('Criteria, with their defaults and ranges', [
    ...types,
    { heading: 'Preferences', lines: preferences },
    { heading: 'With /criteria set only', lines: places },
    {
      heading: 'Use them',
      lines: [
        'For one search: /discover stock min_roe=25%',
        'For everyone here: /criteria set min_roe=25%',
        'For your private replies: /criteria set home_region=EU currency=EUR for=me',
        'Back to the defaults: /criteria reset',
      ],
    },
  ]);
}

/** `commands` is a function because the list that it returns holds this command too. */
export function helpCommand(commands: () => readonly Command[]): Command {
  return simpleCommand('help', {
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
    private: () => true,
    async run(args, context) {
      const [topic, action] = args.text('topic')?.toLowerCase().replace(/^\//, '').split(' ') ?? [];
      if (!topic) return overview(commands());
      if (topic === 'criteria' && !action) return criteriaHelp();
      const command = commands().find(({ name }) => name === topic);
      if (command) return commandHelp(command, action);
      const method = /^(grades?|method)$/.test(topic)
        ? 'grades'
        : topic === 'regimes'
          ? 'regime'
          : findType(topic)?.name;
      if (method) return methodTool.run({ topic: method }, context);
      const known = [...commands().map(({ name }) => name), ...TOPICS];
      throw new UserError(
        `There is no help on ${quoted(topic)}.${didYouMean(topic, known, '/help ') || ' /help lists the topics.'}`,
      );
    },
  });
}
