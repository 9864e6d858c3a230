import type { Command, Option } from '../src/core/command.ts';
import { alertsAdd } from '../src/features/alerts/conditions/add.ts';
import { alertsList, alertsRemove } from '../src/features/alerts/manage.ts';
import { alertsSchedule, PERIODS } from '../src/features/alerts/schedule.ts';
import { alertsPause, alertsResume, alertsSet, alertsShow, alertsTest } from '../src/features/alerts/settings.ts';
import { WEEKDAYS } from '../src/features/alerts/timing.ts';
import { completeWhere } from '../src/fields/completion.ts';
import { isExpression } from '../src/fields/expression.ts';
import { takeConditions } from '../src/fields/typed-conditions.ts';

/** A level that follows an asset with no field, as in "NVDA <200" or "BTC over 100k", is its price. */
const BARE_LEVEL = /^\s*([^\s<>]+)\s*(?=[<>]|\s(?:under|below|over|above) [$\d])/i;

function readAlert(text: string): { rest: string; where: string } {
  const named = text.replace(BARE_LEVEL, (whole, word: string) => (isExpression(word) ? whole : `${word} price`));
  return takeConditions(named, []);
}

const DAY: Option = {
  name: 'day',
  description: 'The day of a weekly post',
  kind: 'text',
  choices: WEEKDAYS,
  alias: (word) => WEEKDAYS.find((day) => day.slice(0, 3) === word.toLowerCase()),
};

export const alertsCommand: Command = {
  name: 'alerts',
  description: 'See or change how this channel is alerted',
  actions: [
    {
      name: 'show',
      description: "Show this channel's alert settings",
      options: [],
      examples: ['/alerts show'],
      operation: alertsShow,
    },
    {
      name: 'add',
      description: 'Set an alert on a price, any figure, or a search',
      options: [
        {
          name: 'subject',
          description: 'An asset, watchlist, or a type to search such as stock',
          kind: 'symbol',
          required: true,
          position: 'rest',
        },
        {
          name: 'where',
          description: 'Conditions, such as price<200 or change<-5%',
          kind: 'text',
          complete: completeWhere,
        },
        { name: 'repeat', description: 'Fire again after each real retreat', kind: 'flag' },
        {
          name: 'to',
          description: 'You by direct message, which is the default, or the channel (managers)',
          kind: 'text',
          choices: ['me', 'channel'],
        },
        { name: 'anyway', description: 'Set it though it is already true, or far off', kind: 'flag' },
      ],
      examples: [
        '/alerts add NVDA price<200',
        '/alerts add BTC change<-5% repeat=true',
        '/alerts add watchlist from_high<-20% to=channel',
        '/alerts add stock grade>=A pe<20',
      ],
      readText(text) {
        const { rest, where } = readAlert(text);
        return { rest, values: { ...(where && { where }) } };
      },
      operation: alertsAdd,
      // On Discord the whole alert is often typed into the first option.
      input(args) {
        const { rest, where } = readAlert(args.text('subject') ?? '');
        return { subject: rest, where: [where, args.text('where')].filter(Boolean).join(' ') };
      },
    },
    {
      name: 'schedule',
      description: 'Post the answer to a command at a set time (managers, or to=me)',
      options: [
        {
          name: 'command',
          description: 'A command that only reads, such as /market',
          kind: 'text',
          required: true,
          position: 'rest',
        },
        {
          name: 'every',
          description: 'How often (daily by default)',
          kind: 'text',
          choices: PERIODS,
          alias: (word) =>
            /^day$/i.test(word)
              ? 'daily'
              : /^week$/i.test(word)
                ? 'weekly'
                : /^trading([ _-]?days?)?$/i.test(word)
                  ? 'trading_days'
                  : undefined,
        },
        { name: 'time', description: 'The local time, such as 08:30', kind: 'text' },
        DAY,
        { name: 'timezone', description: 'The time zone, such as Europe/Zurich', kind: 'text' },
        {
          name: 'to',
          description: 'This channel (the default), or you by direct message',
          kind: 'text',
          choices: ['channel', 'me'],
        },
      ],
      examples: ['/alerts schedule "/market" every=trading_days time=08:30 timezone=America/New_York'],
      operation: alertsSchedule,
    },
    {
      name: 'list',
      description: "List this channel's alerts and schedules, and in private your own",
      options: [],
      examples: ['/alerts list'],
      operation: alertsList,
    },
    {
      name: 'remove',
      description: 'Stop an alert or a schedule',
      options: [
        { name: 'id', description: 'As /alerts list shows it', kind: 'text', required: true, position: 'word' },
      ],
      examples: ['/alerts remove digest'],
      operation: alertsRemove,
    },
    {
      name: 'set',
      description: 'Change the settings (managers)',
      options: [
        {
          name: 'changes',
          description: 'Alert on A+ status only, or on any change of grade',
          kind: 'text',
          choices: ['a_plus', 'any'],
          alias: (word) => (/^a\+$/i.test(word) ? 'a_plus' : undefined),
        },
        { name: 'mention', description: 'A role or user group to mention in alerts', kind: 'mention' },
        { name: 'no_mention', description: 'Stop mentioning it', kind: 'flag' },
        { name: 'moves', description: 'Also post big moves of watched assets', kind: 'flag' },
        { name: 'events', description: 'Also post the results and filings of watched companies', kind: 'flag' },
        { name: 'discoveries', description: 'Also post newly discovered A+ assets', kind: 'flag' },
        { name: 'regimes', description: 'Also post changes of market regime', kind: 'flag' },
        {
          name: 'digest',
          description: 'Post a summary of the watchlist',
          kind: 'text',
          choices: ['off', 'daily', 'weekly'],
        },
        { name: 'time', description: "The digest's local time, such as 08:30", kind: 'text' },
        DAY,
        { name: 'timezone', description: "The digest's time zone, such as Europe/Zurich", kind: 'text' },
        {
          name: 'editors',
          description: 'Who may change the watchlist',
          kind: 'text',
          choices: ['everyone', 'managers'],
        },
      ],
      examples: ['/alerts set digest=daily time=08:30 timezone=Europe/Zurich', '/alerts set changes=any regimes=true'],
      operation: alertsSet,
    },
    {
      name: 'pause',
      description: 'Stop posting alerts here (managers)',
      options: [],
      examples: ['/alerts pause'],
      operation: alertsPause,
    },
    {
      name: 'resume',
      description: 'Post alerts here again (managers)',
      options: [],
      examples: ['/alerts resume'],
      operation: alertsResume,
    },
    {
      name: 'test',
      description: 'Post a labelled sample alert (managers)',
      options: [],
      examples: ['/alerts test'],
      operation: alertsTest,
    },
  ],
};
