import { SETTINGS } from '../../src/config.ts';
import { showBytes } from '../../src/input/files.ts';
import { LIMITS } from '../../src/lib/limits.ts';
import { code, commentOn, page, table } from './markdown.ts';

function settingRow([name, schema]: (typeof SETTINGS)[number]): string[] {
  const fallback = String(schema.safeParse(undefined).data ?? '');
  const { description = 'unwrap' in schema ? (schema.unwrap() as typeof schema).description : undefined } = schema;
  const meaning = /^DISCOVERY_(?!DATABASE).*_URL$/.test(name)
    ? "Sends all of that vendor's requests to this address, for a proxy or a test server."
    : commentOn('src/config.ts', name);
  return [code(name), fallback && code(fallback), description ? `${meaning} It takes ${description}.` : meaning];
}

export const settingsPage = (): string =>
  page(
    'Settings',
    'Settings come from the environment, or from a `.env` file in the working directory; the environment wins. None is needed. A bad value stops Aplus at start, with its name and what it allows.',
    table(['Setting', 'Default', 'Meaning'], SETTINGS.map(settingRow)),
  );

export const limitsPage = (): string =>
  page(
    'Limits',
    'These are fixed. Input past a limit is refused with a message that names it.',
    table(
      ['Name', 'Limit', 'Applies to'],
      Object.entries(LIMITS).map(([name, value]) => [
        code(name),
        name.endsWith('Bytes') ? showBytes(value) : value.toLocaleString('en'),
        commentOn('src/lib/limits.ts', name),
      ]),
    ),
  );
