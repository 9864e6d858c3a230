import { z } from 'zod';
import type { Row } from '../../core/card.ts';
import type { Command, Commands, Invocation } from '../../core/command.ts';
import { optionsOf, usage } from '../../core/command.ts';
import { lowered } from '../../core/fact.ts';
import type { Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { text } from '../../core/schemas.ts';
import type { Scope } from '../../core/scope.ts';
import { describeRange, showCriterion } from '../../input/criteria.ts';
import { didYouMean } from '../../input/spelling.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized, quoted } from '../../lib/format.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { ASSET_TYPES, findType, TYPE_NAMES } from '../../scoring/registry.ts';
import { rubricsFor } from '../../scoring/rubric.ts';
import { DEFAULT_SETTINGS } from '../../scoring/settings.ts';
import { fieldHelp, fieldsHelp } from './fields.ts';
import { methodText } from './method.ts';
import type { TextResult } from './text.ts';
import { textCard, textJson, textSchema } from './text.ts';

export const TOPICS: readonly string[] = ['all', 'grades', 'fields', 'criteria', 'regimes', ...TYPE_NAMES];

/** What a new member needs first. Each purpose fits one line of a phone after its command. */
const FIRST: Readonly<Record<string, string>> = {
  score: 'grade one asset',
  discover: 'find the A+ ones',
  price: 'see the latest price',
  market: "see today's market",
  'watch add': 'follow assets here',
  'alerts add': 'set a price alert',
  'portfolio show': 'grade your holdings',
  ask: 'ask in your own words',
};

/** The other commands and subcommands. One that is in neither list shows its description. */
const LATER: Readonly<Record<string, string>> = {
  compare: 'grade several side by side',
  chart: 'draw a price',
  regime: 'tell bull from bear',
  history: 'chart a grade over time',
  'criteria show': 'see what A+ takes',
  backtest: 'see if A+ has paid',
  help: 'explain any of these',
  'alerts show': 'see what is posted here',
  'alerts schedule': 'post at a set time',
  'alerts list': 'list the alerts',
  'alerts remove': 'end one',
  'alerts set': 'change the settings',
  'alerts pause': 'stop posting here',
  'alerts resume': 'post here again',
  'alerts test': 'post a sample',
  'portfolio improve': 'find better ones',
  'portfolio target': 'set your own mix',
  'portfolio plan': 'divide new money',
  'portfolio summary': 'see your week',
  'portfolio alerts': 'be told in private',
  'portfolio import': "read a broker's file",
  'portfolio remove': 'take one out',
  'portfolio cash': 'set your cash',
  'portfolio undo': 'undo the last change',
  'portfolio export': 'get a CSV file',
  'portfolio delete': 'delete it all',
};

const PURPOSES: Readonly<Record<string, string>> = { ...FIRST, ...LATER };

/** A command with more subcommands than this lists them, and leaves their options to the help on each. */
const MOST_ACTIONS_IN_FULL = 3;

const ALL_COMMANDS = { name: 'all', description: 'Every command' };

function entryOf({ name, actions, description }: Command): { typed: string; purpose: string } {
  const calls = actions.map((action) => `${name} ${action.name}`.trim());
  const call = calls.find((each) => each in FIRST) ?? calls[0] ?? name;
  return { typed: `/${call}`, purpose: PURPOSES[call] ?? description };
}

const examples = (...typed: string[]): { typed: string }[] => typed.map((each) => ({ typed: each }));

function overview(commands: readonly Command[], { scope }: Context, all: boolean): TextResult {
  const more = ['/help COMMAND shows its options and examples.', `/help also explains: ${TOPICS.slice(1).join(', ')}.`];
  // The terminal has room for every command, and no menu.
  const inTerminal = scope.platform === 'terminal';
  const first = [
    ...Object.entries(FIRST).map(([call, purpose]) => ({ typed: `/${call}`, purpose })),
    { typed: '/help all', purpose: 'list the rest' },
  ];
  return {
    title: 'I grade stocks, funds and coins from A+ to F',
    sections: [
      { heading: 'Commands', lines: [], commands: all || inTerminal ? commands.map(entryOf) : first },
      ...(all ? [] : [{ heading: 'Try', lines: [], commands: examples('/score AAPL', '/alerts add NVDA price<150') }]),
      ...(inTerminal ? [{ heading: 'More', lines: more }] : []),
    ],
  };
}

function actionList({ name, description, actions }: Command): TextResult {
  const topics = actions.map((action) => ({ name: `${name} ${action.name}`, description: action.description }));
  return {
    title: `/${name}: ${description}`,
    sections: [
      {
        lines: [],
        commands: topics.map((each) => ({
          typed: `/${each.name}`,
          purpose: PURPOSES[each.name] ?? lowered(each.description),
        })),
      },
      { lines: [], commands: [{ typed: `/help ${topics[1]?.name}`, purpose: '(the options of one)' }] },
    ],
    topics: [...topics, ALL_COMMANDS],
  };
}

/** All of a command's actions, or the one that is `wanted`. */
function commandHelp(command: Command, wanted?: string): TextResult {
  const named = command.actions.filter(({ name }) => name === wanted);
  if (named.length === 0 && command.actions.length > MOST_ACTIONS_IN_FULL) return actionList(command);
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
  return { title: `/${command.name}: ${command.description}`, sections };
}

function criteriaHelp(): TextResult {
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
    'country=DE: sets the next two, and the exchange that a ticker means',
    'home_region=EU: with EU or CH, discovery keeps to UCITS funds',
    'currency=EUR: for amounts of money',
  ];
  return {
    title: 'Criteria, with their defaults and ranges',
    sections: [
      ...types,
      { heading: 'Preferences', lines: preferences },
      { heading: 'With /criteria set only', lines: places },
      {
        heading: 'Use them',
        lines: [],
        commands: [
          { typed: '/discover stock min_roe=25%', purpose: '(for one search)' },
          { typed: '/criteria set min_roe=25%', purpose: '(for everyone here)' },
          { typed: '/criteria set country=DE for=me', purpose: '(for your private replies)' },
          { typed: '/criteria reset', purpose: '(back to the defaults)' },
        ],
      },
    ],
  };
}

function helpOn(asked: string | undefined, commands: readonly Command[], context: Context): TextResult {
  const [topic, action] = asked?.toLowerCase().replace(/^\//, '').split(' ') ?? [];
  if (!topic || topic === 'all') return overview(commands, context, topic === 'all');
  if (topic === 'criteria' && !action) return criteriaHelp();
  const command = commands.find(({ name }) => name === topic);
  if (command) return commandHelp(command, action);
  if (topic === 'fields') return fieldsHelp();
  const method = /^(grades?|method)$/.test(topic) ? 'grades' : topic === 'regimes' ? 'regime' : findType(topic)?.name;
  if (method) return methodText(method, context.settings);
  const field = fieldHelp((asked ?? '').trim());
  if (field) return field;
  const known = [...commands.map(({ name }) => name), ...TOPICS];
  throw new UserError(
    `There is no help on ${quoted(topic)}.${didYouMean(topic, known, '/help ') || ' /help lists the topics.'}`,
  );
}

const topicsOf = (commands: readonly Command[]): TextResult['topics'] => [
  ALL_COMMANDS,
  { name: 'grades', description: 'How grades work' },
  ...commands.filter(({ name }) => name !== 'help').map(({ name, description }) => ({ name, description })),
  { name: 'fields', description: 'The figures that you can show, search and calculate with' },
  { name: 'regimes', description: 'How the market regime is read' },
  ...ASSET_TYPES.map(({ name, labels }) => ({ name, description: `How ${labels[1]} are graded` })),
];

/** Discord has a field for every option, and writes it `name:value`. */
function discordOptions({ action, args }: Invocation): string {
  const criteria = Object.entries(args.criteria).map(([name, value]) => `${name}=${value}`);
  return optionsOf(action)
    .flatMap(({ name, kind }) => {
      const value = kind === 'criteria' ? criteria.join(' ') : args.text(name);
      return value ? `${name}:${kind === 'flag' ? capitalized(value) : value}` : [];
    })
    .join(' ');
}

function commandRow(typed: string, purpose: string | undefined, commands: Commands, { platform }: Scope): Row {
  const words = typed.slice(1).split(' ');
  const hasAction = commands.all.find(({ name }) => name === words[0])?.actions.some(({ name }) => name === words[1]);
  const command = words.splice(0, hasAction ? 2 : 1).join(' ');
  const options = words.length > 0 && platform === 'discord' ? discordOptions(commands.parse(typed)) : words.join(' ');
  return { command, text: [options, purpose].filter(Boolean).join(' ') };
}

export const help = operation({
  name: 'help',
  description: 'The commands, or how grades work.',
  input: z.object({ topic: text.optional() }),
  output: textSchema,
  effect: 'read',
  chatOnly: true,
  async run({ topic }, context): Promise<TextResult> {
    const { commands, scope } = context;
    if (!commands) throw new UserError('There are no commands here.');
    const { title, sections, topics = topicsOf(commands.all) } = helpOn(topic, commands.all, context);
    return {
      title,
      sections: sections.map((section) => ({
        ...section,
        commands: section.commands?.map((each) => ({
          ...each,
          row: commandRow(each.typed, each.purpose, commands, scope),
        })),
      })),
      topics,
    };
  },
  json: textJson,
  card: textCard,
});
