import { drawBar, type Row, type Section } from '../../core/card.ts';

/** Gives the id that a mention of a command, such as `watch add`, needs. One that cannot be run has none. */
export type CommandIds = (name: string) => string | undefined;

const MARKS: Readonly<Record<NonNullable<Row['mark']>, string>> = {
  pass: '✅',
  fail: '❌',
  unknown: '❔',
  bullet: '•',
};

export const oneLine = (text: string): string =>
  text
    .replace(/\p{Cs}/gu, '\ufffd')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

/** A zero-width space stops Discord from recognizing mentions, addresses, invites and :emoji: in plain text. */
const inert = (text: string): string =>
  oneLine(text).replace(/@|:(?=\/\/|[\w+-]+:)|\.(?=[a-z]{2,}\/)|(?<=www)\./gi, '$&\u200b');

/** One line that shows as it is written. It is at most twice as long, so a page's title always fits. */
export const escapeText = (text: string): string =>
  inert(text).replace(/[\\*_~`|[\]<>#]|^[-+](?= |$)|(?<=^\d+)\.(?= |$)/g, '\\$&');

export const joinLines = (lines: readonly (string | undefined)[]): string => lines.filter(Boolean).join('\n');

export function bold(text: string | undefined): string {
  const escaped = escapeText(text ?? '');
  return escaped && `**${escaped}**`;
}

function commandText(command: string, ids?: CommandIds): string {
  const id = /^[\w-]+( [\w-]+)?$/.test(command) ? ids?.(command) : undefined;
  return id ? `</${command}:${id}>` : bold(`/${command}`);
}

function rowText({ bar, mark, command, label, text, link }: Row, ids?: CommandIds): string {
  const cells = bar === undefined ? undefined : drawBar(bar);
  // The bar is formatted as code, so that all bars have the same width.
  const drawn = cells && `\`${cells.filled}${cells.empty}\``;
  const [first, ...more] = text.split('\n').map(escapeText);
  const lead = [drawn, mark && MARKS[mark], command && commandText(command, ids), bold(label), first];
  const written = joinLines([lead.filter(Boolean).join(' '), ...more]);
  // The angle brackets keep Discord from adding a preview.
  return link ? `${written} [${escapeText(link.label)}](<${link.url}>)`.trim() : written;
}

export const sectionText = ({ heading, rows }: Section, ids?: CommandIds): string =>
  joinLines([bold(heading), ...rows.map((row) => rowText(row, ids))]);
