import { unique } from '../lib/collections.ts';
import { ASSET_TYPES, findType } from '../scoring/registry.ts';
import { COMMON_ALIASES, fieldsOf, findField } from './catalog.ts';
import type { Field } from './field.ts';

/** The fields of a type, or of all where none is chosen yet, with the everyday names first. */
function named(typeName: string | undefined): [name: string, field: Field][] {
  const type = findType(typeName ?? '');
  return (type ? [type] : ASSET_TYPES).flatMap((each) =>
    [...COMMON_ALIASES, ...fieldsOf(each).map(({ name }) => name)].flatMap((name): [string, Field][] => {
      const field = findField(each, name);
      return field ? [[name, field]] : [];
    }),
  );
}

function matching(word: string, typeName: string | undefined): [name: string, field: Field][] {
  const found = named(typeName).filter(([name]) => name.includes(word.toLowerCase()));
  return found.sort(([a], [b]) => Number(b.startsWith(word)) - Number(a.startsWith(word)));
}

export const completeSort = (typed: string, typeName?: string): string[] =>
  unique(matching(typed.trim(), typeName).map(([name]) => name));

/** Whole values for `where` that go on from its last word: to a metric and its sign, or to a metric's choices. */
export function completeWhere(typed: string, typeName?: string): string[] {
  const [, earlier = '', word = '', sign, value = ''] = /^(.*\s)?([\w/]*)([<>=!]+)?(\S*)$/.exec(typed) ?? [];
  if (sign === undefined && value === '') {
    const signs = ({ unit }: Field): string[] => (unit === 'flag' || unit === 'text' ? ['='] : ['>', '<']);
    return unique(matching(word, typeName).flatMap(([name, field]) => signs(field).map((s) => earlier + name + s)));
  }
  const choices = named(typeName)
    .filter(([name]) => name === word.toLowerCase())
    .flatMap(([, { unit, choices = [] }]) => (unit === 'flag' ? ['true', 'false'] : choices))
    .filter((choice) => choice.toLowerCase().startsWith(value.toLowerCase()));
  return choices.length > 0 ? unique(choices).map((choice) => `${earlier}${word}${sign}${choice}`) : [typed];
}

/** Whole values for `fields` that go on from its last name. */
export function completeFields(typed: string, typeName?: string): string[] {
  const start = typed.length - (/^\w*/.exec([...typed].reverse().join(''))?.[0].length ?? 0);
  return completeSort(typed.slice(start), typeName).map((name) => typed.slice(0, start) + name);
}
