import type { Command } from '../src/core/command.ts';
import { WEEKDAYS } from '../src/features/alerts/digest.ts';
import { alertsPause, alertsResume, alertsSet, alertsShow, alertsTest } from '../src/features/alerts/settings.ts';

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
        {
          name: 'day',
          description: "The weekly digest's day",
          kind: 'text',
          choices: WEEKDAYS,
          alias: (word) => WEEKDAYS.find((day) => day.slice(0, 3) === word.toLowerCase()),
        },
        { name: 'timezone', description: "The digest's time zone, such as Europe/Zurich", kind: 'text' },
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
