/** The part of JSON Schema that tools use. */
export interface Schema {
  type?: string | readonly string[];
  enum?: readonly unknown[];
  anyOf?: readonly Schema[];
  items?: Schema;
  properties?: Readonly<Record<string, Schema>>;
}

const NOTHING = /^(?:null|none|nil|undefined|n\/a|)$/i;

function withoutNull(given: Schema): { schema: Schema; nullable: boolean } {
  const choices = given.anyOf ?? [given.type].flat().map((type) => ({ ...given, type }));
  return {
    schema: choices.find(({ type }) => type !== 'null') ?? given,
    nullable: choices.some(({ type }) => type === 'null'),
  };
}

/** Arguments and lists are sometimes encoded twice. A text that is not JSON stays as it is. */
function decoded(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*["[{]/.test(value)) return value;
  try {
    return decoded(JSON.parse(value));
  } catch {
    return value;
  }
}

function toList(value: unknown, items: Schema): unknown {
  const given = decoded(value) ?? [];
  const words = (text: string): string[] =>
    text
      .replace(/[[\]'"]/g, '')
      .split(',')
      .map((word) => word.trim())
      .filter(Boolean);
  const list = typeof given === 'string' ? words(given) : [given].flat();
  return list.map((item) => coerce(item, items));
}

function toObject(value: unknown, properties: Readonly<Record<string, Schema>>): unknown {
  const given = decoded(value);
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return given;
  const known = Object.entries(properties).map(([name, schema]) => [
    name,
    coerce((given as Record<string, unknown>)[name], schema),
  ]);
  return { ...given, ...Object.fromEntries(known) };
}

/**
 * Turns a value into the type that its schema asks for, where its meaning is plain: `"5"`, `"false"`, `"ETF"`, `"null"`,
 * or a list written as text. Anything else is left for validation to refuse.
 */
export function coerce(value: unknown, given: Schema): unknown {
  const text = typeof value === 'string' ? value.trim() : undefined;
  const { schema, nullable } = withoutNull(given);
  if (nullable && (value === undefined || value === null || (text !== undefined && NOTHING.test(text)))) return null;
  if (schema.enum)
    return (
      schema.enum.find((choice) => choice === text?.toLowerCase() || `${choice}s` === text?.toLowerCase()) ?? value
    );
  switch (schema.type) {
    case 'object':
      return toObject(value, schema.properties ?? {});
    case 'array':
      return toList(text !== undefined && NOTHING.test(text) ? [] : value, schema.items ?? {});
    case 'integer':
    case 'number':
      return text && /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : value;
    case 'boolean':
      return text && /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : value;
    default:
      return typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
  }
}

/** The names in `value` that its schema does not have. Ignoring one would drop a filter that the model meant. */
export function unknownNames(value: unknown, schema: Schema): string[] {
  const { properties, items } = withoutNull(schema).schema;
  if (Array.isArray(value)) return items ? value.flatMap((item) => unknownNames(item, items)) : [];
  if (typeof value !== 'object' || value === null || !properties) return [];
  return Object.entries(value).flatMap(([name, inner]) =>
    Object.hasOwn(properties, name) ? unknownNames(inner, properties[name] ?? {}) : [name],
  );
}
