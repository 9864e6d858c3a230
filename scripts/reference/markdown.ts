import { readFileSync } from 'node:fs';

const cell = (text: string): string => text.replaceAll('|', '\\|').replaceAll('\n', ' ');

export const code = (text: string): string => `\`${text}\``;

export const table = (headings: readonly string[], rows: readonly (readonly string[])[]): string =>
  [headings.map(cell), headings.map(() => '---'), ...rows.map((row) => row.map(cell))]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');

export const page = (title: string, ...blocks: readonly (string | false | undefined)[]): string =>
  `${[`# ${title}`, '<!-- Generated from the code by npm run reference. Do not edit. -->', ...blocks].filter(Boolean).join('\n\n')}\n`;

/** The doc comment above a property of an object in a source file. It throws where there is none. */
export function commentOn(file: string, name: string): string {
  const source = readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');
  const [, comment] = new RegExp(`/\\*\\*((?:(?!\\*/).)*)\\*/\\n {2}${name}:`, 's').exec(source) ?? [];
  if (!comment) throw new Error(`Give ${name} in ${file} a doc comment, which the reference prints.`);
  return comment.replace(/\n\s*\* ?/g, ' ').trim();
}
