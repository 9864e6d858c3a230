import type { Command, Option } from '../src/core/command.ts';
import { WEEKDAYS } from '../src/features/alerts/timing.ts';
import {
  portfolioAdd,
  portfolioCash,
  portfolioDelete,
  portfolioExport,
  portfolioImport,
  portfolioRemove,
  portfolioUndo,
} from '../src/features/portfolio/changes.ts';
import { ASSET_CLASSES } from '../src/features/portfolio/holdings.ts';
import { readLot } from '../src/features/portfolio/lot-text.ts';
import { portfolioPlan } from '../src/features/portfolio/plan.ts';
import { portfolioImprove, portfolioShow } from '../src/features/portfolio/portfolio.ts';
import { HOLDINGS_CHOICES, portfolioAlerts, SUMMARY_CHOICES } from '../src/features/portfolio/subscribe.ts';
import { portfolioSummary } from '../src/features/portfolio/summary.ts';
import { portfolioTarget, TARGET_EXAMPLE } from '../src/features/portfolio/target.ts';
import { DETAILS, SYMBOL, SYMBOLS, TYPE } from './options.ts';

const ACCOUNT: Option = { name: 'account', description: 'The name of one account, such as IRA', kind: 'text' };

const AMOUNT: Option = { name: 'amount', description: 'Such as 5000', kind: 'text', required: true, position: 'rest' };

export const portfolioCommand: Command = {
  name: 'portfolio',
  description: 'Grade your own holdings in private, and find A+ replacements',
  actions: [
    {
      name: 'show',
      description: 'Show your holdings, with weights and grades',
      options: [DETAILS],
      examples: ['/portfolio show'],
      operation: portfolioShow,
    },
    {
      name: 'improve',
      description: 'Find cheaper funds, and A+ replacements for weak holdings',
      options: [DETAILS],
      examples: ['/portfolio improve'],
      operation: portfolioImprove,
    },
    {
      name: 'target',
      description: 'Set your own mix of stocks, bonds, cash and other',
      options: [
        ...ASSET_CLASSES.map(
          (name): Option => ({ name, description: `The share for ${name}, such as 20%`, kind: 'text' }),
        ),
        { name: 'clear', description: 'Remove your target', kind: 'flag' },
      ],
      examples: [TARGET_EXAMPLE],
      operation: portfolioTarget,
    },
    {
      name: 'plan',
      description: 'Divide new money to come nearest to your target, without selling',
      options: [AMOUNT],
      examples: ['/portfolio plan 5000'],
      operation: portfolioPlan,
    },
    {
      name: 'summary',
      description: "Show your holdings' last week",
      options: [],
      examples: ['/portfolio summary'],
      operation: portfolioSummary,
    },
    {
      name: 'alerts',
      description: 'Be told in private about your holdings, drift from your target, and your week',
      options: [
        {
          name: 'holdings',
          description: 'Grades, big moves, results and filings. With a_plus, no other change of grade',
          kind: 'text',
          choices: HOLDINGS_CHOICES,
        },
        { name: 'drift', description: 'How many points from your target, such as 5, or off', kind: 'text' },
        { name: 'summary', description: 'A summary of your week', kind: 'text', choices: SUMMARY_CHOICES },
        { name: 'day', description: "The summary's day", kind: 'text', choices: WEEKDAYS },
        { name: 'time', description: "The summary's local time, such as 08:30", kind: 'text' },
        { name: 'timezone', description: 'Such as Europe/Zurich', kind: 'text' },
      ],
      examples: ['/portfolio alerts', '/portfolio alerts holdings=on drift=5 summary=weekly'],
      operation: portfolioAlerts,
    },
    {
      name: 'import',
      description: "Import a broker's positions or transactions, as one account or as your whole portfolio",
      options: [
        { name: 'file', description: 'A CSV, .xlsx or OFX file', kind: 'file', position: 'rest' },
        ACCOUNT,
        { name: 'columns', description: 'Which column is which, as in symbol:1,quantity:3', kind: 'text' },
      ],
      examples: ['/portfolio import positions.csv', '/portfolio import positions.csv account=IRA'],
      operation: portfolioImport,
    },
    {
      name: 'add',
      description: 'Add to a holding',
      options: [
        { ...SYMBOL, position: 'word' },
        { name: 'quantity', description: 'How many units', kind: 'text', required: true, position: 'word' },
        { name: 'cost', description: 'What one unit cost, such as 32.82 or 32.82GBP', kind: 'text' },
        TYPE,
        ACCOUNT,
      ],
      examples: ['/portfolio add AAPL 10 cost=180', '/portfolio add 10 shares of apple at $180'],
      readWords: (words) => Object.fromEntries(Object.entries(readLot(words.join(' '))).filter(([, text]) => text)),
      operation: portfolioAdd,
    },
    {
      name: 'remove',
      description: 'Remove holdings, a part of one, or a whole account',
      options: [
        { ...SYMBOLS, required: false },
        { name: 'quantity', description: 'How many units, if not all', kind: 'text' },
        ACCOUNT,
      ],
      examples: ['/portfolio remove AAPL', '/portfolio remove AAPL 5', '/portfolio remove account=IRA'],
      operation: portfolioRemove,
    },
    {
      name: 'cash',
      description: 'Set how much cash you have',
      options: [{ ...AMOUNT, description: 'Such as 5000 or 5000EUR. 0 removes it' }, ACCOUNT],
      examples: ['/portfolio cash 5000'],
      operation: portfolioCash,
    },
    {
      name: 'undo',
      description: 'Bring back your portfolio as it was before the last import or edit',
      options: [],
      examples: ['/portfolio undo'],
      operation: portfolioUndo,
    },
    {
      name: 'export',
      description: 'Get your holdings as CSV',
      options: [ACCOUNT],
      examples: ['/portfolio export'],
      operation: portfolioExport,
    },
    {
      name: 'delete',
      description: 'Delete your portfolio for good',
      options: [],
      examples: ['/portfolio delete'],
      operation: portfolioDelete,
    },
  ],
};
