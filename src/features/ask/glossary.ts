import { findField } from '../../fields/catalog.ts';
import { plainName } from '../../fields/names.ts';
import { unique } from '../../lib/collections.ts';
import { capitalized } from '../../lib/format.ts';
import { shippedTable } from '../../market/facts.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';

interface Term {
  names: string[];
  definition: string;
}

const glossary: () => ReadonlyMap<string, Term> = shippedTable('glossary.csv', 'term', (row) => ({
  names: [row.required('term'), ...(row.text('also')?.split(';') ?? [])],
  definition: row.required('definition'),
}));

/** The glossary's sentence on a term, or else the catalog's on a field. */
export function definitionOf(term: string): string | undefined {
  const entry = [...glossary().values()].find(({ names }) => names.some((name) => plainName(name) === plainName(term)));
  const fields = ASSET_TYPES.flatMap((type) => findField(type, term) ?? []);
  const meanings = unique(fields.map(({ label, definition }) => `${capitalized(label)}: ${definition}`));
  return entry?.definition ?? (meanings.join(' ') || undefined);
}
