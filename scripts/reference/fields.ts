import { fieldsOf, findField } from '../../src/fields/catalog.ts';
import type { ExtraField } from '../../src/fields/field.ts';
import { ASSET_TYPES } from '../../src/scoring/registry.ts';
import { code, page, table } from './markdown.ts';

function row({ name, definition, unit, choices, aliases, readYear }: ExtraField): string[] {
  const owners = ASSET_TYPES.filter((type) => findField(type, name)?.name === name);
  return [
    code(readYear ? `${name}[YEAR]` : name),
    [definition, aliases && `Also ${aliases.split(' ').map(code).join(', ')}.`].filter(Boolean).join(' '),
    choices?.map(code).join(', ') ?? unit,
    owners.length === ASSET_TYPES.length ? 'all' : owners.map((type) => type.name).join(', '),
  ];
}

export function fieldsPage(): string {
  const fields = new Map(ASSET_TYPES.flatMap((type) => fieldsOf(type)).map((field) => [field.name, field]));
  return page(
    'Fields',
    'A field can be shown with `fields=`, searched and sorted on, alerted on and asked for. Fields combine with `+ - * /` and brackets. `[YEAR]` is optional, and names the fiscal year that ends in it. `money` is in the currency of the company, and a search compares it in USD.',
    table(
      ['Field', 'Meaning', 'Unit', 'Types'],
      [...fields.values()].map(row).sort(([a = ''], [b = '']) => (a < b ? -1 : 1)),
    ),
  );
}
