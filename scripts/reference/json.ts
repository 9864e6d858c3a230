import { z } from 'zod';
import type { Operation } from '../../src/core/operation.ts';
import { OPERATIONS } from '../../src/features/index.ts';
import { routeOf } from '../../src/surfaces/rest/routes.ts';
import { code, page } from './markdown.ts';

type Schema = z.core.JSONSchema.JSONSchema;

const asSchema = (value: unknown): Schema => (value && typeof value === 'object' ? (value as Schema) : {});
const choicesOf = (schema: Schema): Schema[] => schema.anyOf ?? schema.oneOf ?? schema.allOf ?? [];

function typeOf(schema: Schema): string {
  const name = schema.$ref?.split('/').at(-1);
  if (name) return `[${name}](#${name.toLowerCase()}-shape)`;
  if (choicesOf(schema).length > 0) return [...new Set(choicesOf(schema).map(typeOf))].join(' or ');
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map((value) => code(String(value))).join(', ');
  if (schema.type === 'array') return `list of ${typeOf(asSchema(schema.items))}`;
  if (schema.type === 'object' && !schema.properties) return `map of ${typeOf(asSchema(schema.additionalProperties))}`;
  return [schema.type ?? 'anything'].flat().join(' or ');
}

/** A nested list of the fields in a schema, and in whatever it holds. */
function fieldsOf(schema: Schema, indent: string = ''): string[] {
  const own = Object.entries(schema.properties ?? {}).flatMap(([name, value]) => {
    const field = asSchema(value);
    const kind = `${typeOf(field)}${schema.required?.includes(name) ? '' : ', optional'}`;
    return [
      `${indent}- ${code(name)} (${kind})${field.description ? `: ${field.description}` : ''}`,
      ...fieldsOf(field, `${indent}  `),
    ];
  });
  const inner = [...choicesOf(schema), schema.items, schema.additionalProperties].filter(
    (each) => each && each !== true,
  );
  return [...own, ...inner.flatMap((each) => fieldsOf(asSchema(each), indent))];
}

export function jsonPage(): string {
  const shapes = new Map<string, Schema>();
  function describe(type: z.ZodType, io: 'input' | 'output'): string {
    // As a field, a schema with a name becomes a reference to it.
    const { $defs = {}, properties } = z.toJSONSchema(z.object({ type }), { io, unrepresentable: 'any' });
    for (const [name, shape] of Object.entries($defs)) shapes.set(name, shape);
    const schema = asSchema(properties?.type);
    return fieldsOf(schema).join('\n') || (schema.properties ? 'Nothing.' : `${typeOf(schema)}.`);
  }
  function blocksOf(operation: Operation): string[] {
    const { method, path } = routeOf(operation);
    return [
      `## ${operation.name}`,
      `${code(`${method} ${path}`)}. ${operation.description}`,
      '**Takes**',
      describe(operation.input, 'input'),
      '**Gives**',
      describe(operation.output, 'output'),
    ];
  }
  const operations = OPERATIONS.flatMap(blocksOf);
  return page(
    'Operations and their JSON',
    'Each operation is a REST route under `/api/v1/discovery` and, as a rule, an MCP tool, and `--json` prints the same shape. Later releases may add fields, and never rename or remove one.',
    'Scores and confidence run from 0 to 1, ratios are fractions, sizes are in USD, and `null` is unknown. Fees (`expense_ratio`, `max_expense_ratio`) and the rates in `market_context` are in percent. With a model an answer also has `analysis`, and a question has `answer` and `read_as`.',
    ...operations,
    ...[...shapes].flatMap(([name, shape]) => [
      `## ${name} shape`,
      shape.description,
      fieldsOf(shape).join('\n') || `${typeOf(shape)}.`,
    ]),
  );
}
