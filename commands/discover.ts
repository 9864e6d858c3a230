import { type Command, simpleCommand } from '../src/core/command.ts';
import { resultOf } from '../src/core/perform.ts';
import { screenAssets } from '../src/features/discover/screen.ts';
import { readSearch } from '../src/features/discover/search-words.ts';
import { completeSort, completeWhere } from '../src/fields/completion.ts';
import { ORDERS } from '../src/fields/query.ts';
import { takeConditions } from '../src/fields/typed-conditions.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { splitAssets } from '../src/market/asset-list.ts';
import { TYPE_NAMES } from '../src/scoring/registry.ts';
import { AS_OF, DETAILS, FIELDS, TYPE } from './options.ts';

export const discoverCommand: Command = simpleCommand('discover', {
  description: 'Find the assets that have A+ status, or filter and sort on any metric',
  options: [
    { ...TYPE, description: 'What to search; all by default', choices: [...TYPE_NAMES, 'all'], position: 'word' },
    {
      name: 'where',
      description: 'Conditions on any metric, such as pe<20 yield>3%',
      kind: 'text',
      complete: completeWhere,
    },
    {
      name: 'sort',
      description: 'A field or arithmetic, such as change or capex/revenue; highest first',
      kind: 'text',
      complete: completeSort,
    },
    {
      name: 'order',
      description: 'asc puts the lowest first',
      kind: 'text',
      choices: ORDERS,
      alias: (word) => /^(asc|desc)ending$/i.exec(word)?.[1]?.toLowerCase(),
    },
    { name: 'name', description: 'Words in the name, such as S&P 500', kind: 'text' },
    { name: 'region', description: 'Where it is listed: US, EU or CH, or several with commas', kind: 'text' },
    { name: 'sector', description: 'A sector or industry, or what a fund holds', kind: 'text' },
    { name: 'exclude', description: 'Assets to leave out, such as NVDA,AAPL', kind: 'symbols' },
    FIELDS,
    { name: 'limit', description: 'How many to list for each type', kind: 'integer' },
    { name: 'criteria', description: 'Hard filters, such as min_roe=25% max_debt_to_equity=0.5', kind: 'criteria' },
    { name: 'strict', description: 'Make every criterion a filter', kind: 'flag' },
    DETAILS,
    AS_OF,
  ],
  examples: [
    '/discover crypto',
    '/discover stock min_roe=25% sector=tech',
    '/discover stock pe<20 yield>3% sort=yield',
    '/discover gainers today',
    '/discover stock sector!=tech exclude=LLY fields=from_high',
    '/discover etf max_expense_ratio=0.05 limit=5',
  ],
  readText(text) {
    const { rest, where } = takeConditions(text, ['sector', 'region']);
    return { rest, values: { ...(where && { where }) } };
  },
  readWords: readSearch,
  operation: screenAssets,
  input: async (args, { services }) => ({
    type: args.text('type') ?? 'all',
    exclude: await splitAssets(args.text('exclude') ?? '', services.market, { most: LIMITS.excludedAssets }),
  }),
  agent: (performed) => resultOf(screenAssets, performed)?.asked,
});
