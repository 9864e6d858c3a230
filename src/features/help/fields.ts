import { fieldsOf, findField } from '../../fields/catalog.ts';
import type { ExtraField, FieldUnit } from '../../fields/field.ts';
import { groupBy } from '../../lib/collections.ts';
import { capitalized, listed } from '../../lib/format.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { TextResult } from './text.ts';

const UNITS: Readonly<Partial<Record<FieldUnit, string>>> = {
  percent: 'A percentage, such as 5%.',
  fee: 'A percentage, such as 0.1%.',
  usd: 'An amount in USD, such as 10bn.',
  money: "An amount in the company's own currency. A search compares it in USD, as in 10bn.",
  date: 'A date, written YYYY-MM-DD.',
  flag: 'It is true or false.',
};

export function fieldHelp(word: string): TextResult | undefined {
  const owners = ASSET_TYPES.filter((type) => findField(type, word));
  const found = owners.flatMap((type) => fieldsOf(type).filter((each) => each === findField(type, word)));
  const sections = [...groupBy(found, ({ name }) => name).values()].map(([field], _, all) => {
    const { name, definition, unit, choices, aliases, readYear } = field as ExtraField;
    const types = ASSET_TYPES.filter((type) => findField(type, name)?.name === name).map(({ labels }) => labels[1]);
    const hasYears = readYear !== undefined || name === 'revenue';
    return {
      heading: all.length > 1 ? name : undefined,
      lines: [
        definition,
        choices ? `It is ${listed(choices, 'or')}.` : UNITS[unit],
        `${capitalized(listed(types))} have it.`,
        hasYears && `${name}[2019] is that of the fiscal year that ends in 2019.`,
        name === 'return_1y' && 'return[2022] is that of a calendar year.',
        aliases && `Also written ${listed(aliases.split(' ').slice(0, 4), 'or')}.`,
      ].filter((line) => typeof line === 'string'),
    };
  });
  const [first] = found;
  return (
    first && {
      title: sections.length > 1 || first.name === first.label ? word : `${first.name}: ${first.label}`,
      sections,
    }
  );
}

export function fieldsHelp(): TextResult {
  const names = ASSET_TYPES.map((type) => fieldsOf(type).map(({ name }) => name));
  const shared = (names[0] ?? []).filter((name) => names.every((own) => own.includes(name)));
  return {
    title: 'Fields',
    sections: [
      {
        lines: ['Combine them with + - * / and brackets. A year goes in square brackets.'],
        commands: [
          { typed: '/score NFLX fields=revenue[2019],from_high' },
          { typed: '/compare AMZN META GOOGL fields=capex/revenue' },
          { typed: '/discover stock price<10 sort=change' },
          { typed: '/help capex', purpose: '(defines one)' },
        ],
      },
      { heading: 'Every asset', lines: [shared.join(', ')] },
      ...ASSET_TYPES.map(({ labels }, i) => ({
        heading: capitalized(labels[1]),
        lines: [(names[i] ?? []).filter((name) => !shared.includes(name)).join(', ')],
      })),
    ],
  };
}
