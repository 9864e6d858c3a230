import { type Action, type Command, simpleCommand } from '../src/core/command.ts';
import type { Context, ToolOutput } from '../src/core/operation.ts';
import { methodTool, textOutput } from '../src/features/help/method.ts';
import { describeRange, showCriterion } from '../src/input/criteria.ts';
import { didYouMean } from '../src/input/spelling.ts';
import { UserError } from '../src/lib/errors.ts';
import { capitalized, quoted } from '../src/lib/format.ts';
import { conditionsOf } from '../src/scoring/regime.ts';
import { ASSET_TYPES, findType, TYPE_NAMES } from '../src/scoring/registry.ts';
import { rubricsFor } from '../src/scoring/rubric.ts';
import { CURRENCIES, DEFAULT_SETTINGS } from '../src/scoring/settings.ts';
import type { TextResult } from '../src/tools/results.ts';
import { optionsOf } from './options.ts';

export const TOPICS: readonly string[] = ['grades', 'criteria', 'regimes', ...TYPE_NAMES];

export function usage(command: Command, action: Action): string {
  const words = action.options.flatMap(({ name, position, required, choices }) => {
    const shown = choices && choices.length <= 5 ? choices.join('|') : name.toUpperCase();
    return position ? [required ? shown : `[${shown}]`] : [];
  });
  return [`/${command.name}`, action.name, ...words].filter(Boolean).join(' ');
}

/** Each fits one line of a phone after its command. A command that is not here shows its description. */
const PURPOSES: Readonly<Record<string, string>> = {
  score: 'grade one asset',
  discover: 'find the A+ ones',
  compare: 'grade several side by side',
  regime: 'read the market',
  ask: 'ask in your own words',
  'watch add': 'hear when A+ changes',
  'alerts show': 'see what is posted here',
  history: 'chart a grade over time',
  'criteria show': 'see what A+ takes',
  'portfolio show': 'grade your holdings',
  backtest: 'see if A+ has paid',
  help: 'explain any of these',
};

function entryOf({ name, actions, description }: Command): { typed: string; purpose: string } {
  const calls = actions.map((action) => `${name} ${action.name}`.trim());
  const call = calls.find((each) => each in PURPOSES) ?? calls[0] ?? name;
  return { typed: `/${call}`, purpose: PURPOSES[call] ?? description };
}

const examples = (...typed: string[]): { typed: string }[] => typed.map((each) => ({ typed: each }));

function overview(commands: readonly Command[], { scope }: Context): ToolOutput {
  const more = ['/help COMMAND shows its options and examples.', `/help also explains: ${TOPICS.join(', ')}.`];
  return textOutput('I grade stocks, ETFs and crypto from A+ to F', [
    { heading: 'Commands', lines: [], commands: commands.map(entryOf) },
    { heading: 'Try', lines: [], commands: examples('/score AAPL', '/discover etf', '/compare AAPL MSFT') },
    // Elsewhere the card's menu offers these.
    ...(scope.platform === 'terminal' ? [{ heading: 'More', lines: more }] : []),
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
    ],
    commands: examples(...action.examples),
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
      lines: [],
      commands: [
        { typed: '/discover stock min_roe=25%', purpose: '(for one search)' },
        { typed: '/criteria set min_roe=25%', purpose: '(for everyone here)' },
        { typed: '/criteria set home_region=EU currency=EUR for=me', purpose: '(for your private replies)' },
        { typed: '/criteria reset', purpose: '(back to the defaults)' },
      ],
    },
  ]);
}

async function helpOn(asked: string | undefined, commands: readonly Command[], context: Context): Promise<ToolOutput> {
  const [topic, action] = asked?.toLowerCase().replace(/^\//, '').split(' ') ?? [];
  if (!topic) return overview(commands, context);
  if (topic === 'criteria' && !action) return criteriaHelp();
  const command = commands.find(({ name }) => name === topic);
  if (command) return commandHelp(command, action);
  const method = /^(grades?|method)$/.test(topic) ? 'grades' : topic === 'regimes' ? 'regime' : findType(topic)?.name;
  if (method) return methodTool.run({ topic: method }, context);
  const known = [...commands.map(({ name }) => name), ...TOPICS];
  throw new UserError(
    `There is no help on ${quoted(topic)}.${didYouMean(topic, known, '/help ') || ' /help lists the topics.'}`,
  );
}

const topicsOf = (commands: readonly Command[]): TextResult['topics'] => [
  { name: 'grades', description: 'How grades work' },
  ...commands.filter(({ name }) => name !== 'help').map(({ name, description }) => ({ name, description })),
  { name: 'regimes', description: 'How the market regime is read' },
  ...ASSET_TYPES.map(({ name, labels }) => ({ name, description: `How ${labels[1]} are graded` })),
];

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
      const { result } = await helpOn(args.text('topic'), commands(), context);
      return { result: result.kind === 'text' ? { ...result, topics: topicsOf(commands()) } : result };
    },
  });
}
