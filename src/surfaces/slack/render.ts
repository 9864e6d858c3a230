import type { types } from '@slack/bolt';
import { COMMANDS } from '../../../commands/index.ts';
import { drawBar, type Row, type Section, type Table, type Tone } from '../../core/card.ts';
import { type Page, tableSection } from '../chat/pages.ts';
import { isReserved, UMBRELLA } from './manifest.ts';
import { inert } from './text.ts';

export interface Message {
  text: string;
  blocks: types.KnownBlock[];
}

export interface Extras {
  /** The id of the uploaded picture. */
  file?: string;
  /** Its alt text, where the picture is not the page's own. */
  alt?: string;
  /** The id of the user group to ping. */
  mention?: string;
  /** Writes the table as rows of text, for where Slack refuses a table block. */
  plainTable?: boolean;
  /** What the notification says, in place of the title. */
  summary?: string;
}

const MOST_BLOCKS = 50;
/** Slack documents no total, but is reported to answer `msg_blocks_too_long` from about 13,000 characters. */
const MOST_JSON = 12_000;
const LONGEST_ALT = 300;
/** A picture, a mention and a tag join a page after it is measured. */
const KEPT = { blocks: 2, json: 2 * LONGEST_ALT + 400 } as const;

const TONES: Readonly<Record<Tone, string>> = {
  excellent: '🌟 ',
  good: '🟢 ',
  fair: '🟡 ',
  poor: '🔴 ',
  neutral: '',
  error: '⚠️ ',
};
const MARKS: Readonly<Record<NonNullable<Row['mark']>, string>> = { pass: '✓', fail: '✗', unknown: '?', bullet: '•' };

/** Control characters and direction overrides could disguise a line, and half a surrogate pair cannot be sent. */
const clean = (text: string): string => text.replace(/[^\P{Cc}\n]|[\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, ' ');

// Blocks hold only plain_text and rich_text. Slack parses neither, so no text needs an escape.
const plain = (text: string): types.PlainTextElement => ({ type: 'plain_text', text: clean(text), emoji: false });

const run = (text: string, style?: types.RichTextText['style']): types.RichTextText => ({
  type: 'text',
  text: clean(text),
  style,
});

const rich = (elements: types.RichTextSection['elements']): types.RichTextBlock => ({
  type: 'rich_text',
  elements: [{ type: 'rich_text_section', elements }],
});

const note = (text: string): types.ContextBlock => ({ type: 'context', elements: [plain(text)] });

const typedAs = (command: string): string =>
  isReserved(command.split(' ')[0] ?? '') ? `${UMBRELLA} ${command}` : `/${command}`;

export const altText = (alt: string): string => clean(alt.slice(0, LONGEST_ALT));

function sectionBlock({ heading, rows }: Section): types.RichTextBlock {
  const runs: (types.RichTextText | types.RichTextLink)[] = heading ? [run(heading, { bold: true })] : [];
  const add = (text: string): void => {
    const last = runs.at(-1);
    if (last?.type === 'text' && !last.style) last.text += clean(text);
    else if (text) runs.push(run(text));
  };
  for (const { bar, mark, command, label, text, link } of rows) {
    if (runs.length > 0) add('\n');
    if (bar !== undefined) {
      const { filled, empty } = drawBar(bar);
      add(`${filled}${empty} `);
    }
    if (mark) add(`${MARKS[mark]} `);
    if (command) {
      runs.push(run(typedAs(command), { code: true }));
      if (label || text) add(' ');
    }
    if (label) runs.push(run(label, { bold: true }));
    add(label && text ? ` ${text}` : text);
    if (link) {
      add(' ');
      runs.push({ type: 'link', url: link.url, text: clean(link.label) });
    }
  }
  return rich(runs.length > 0 ? runs : [run(' ')]);
}

/** Slack refuses an empty cell. Columns of words wrap, so that a phone shows the figures without scrolling. */
function tableBlock({ columns, rows }: Table): types.TableBlock {
  const filled = (text: string): string => clean(text).trim() || '\u00a0';
  return {
    type: 'table',
    column_settings: columns.map(({ align }) => (align ? { align } : { is_wrapped: true })),
    rows: [columns.map(({ title }) => title), ...rows.map((row) => row.map(({ text }) => text))].map((row) =>
      row.map((text) => ({ type: 'raw_text', text: filled(text) })),
    ),
  };
}

function controlBlocks({ menu, buttons }: Page): types.ActionsBlock[] {
  const elements: types.ActionsBlockElement[] = buttons.map(({ label, id, danger }, i) => ({
    type: 'button',
    action_id: `b${i}`,
    text: plain(label),
    value: id,
    style: danger ? 'danger' : undefined,
  }));
  if (menu) {
    const options = menu.options.map(({ label, id, description }) => ({
      text: plain(label),
      value: id,
      description: description ? plain(description) : undefined,
    }));
    elements.push({ type: 'static_select', action_id: 'menu', placeholder: plain(menu.placeholder), options });
  }
  return elements.length > 0 ? [{ type: 'actions', elements }] : [];
}

/** Cards may name a command that Slack reserves for itself. These notes say what to type instead. */
function detours({ sections, footer }: Page): string[] {
  const words = [...sections.flatMap(({ rows }) => rows.map(({ text }) => text)), ...footer];
  return COMMANDS.filter(({ name }) => isReserved(name) && words.some((text) => text.includes(`/${name}`))).map(
    ({ name }) => `In Slack, type ${UMBRELLA} ${name} for /${name}.`,
  );
}

function blocksOf(page: Page, { file, alt, mention, plainTable }: Extras): types.KnownBlock[] {
  const { banner, subtitle, picture, table } = page;
  const footer = [...detours(page), ...page.footer].join('\n');
  const blocks: types.KnownBlock[] = [];
  if (banner) blocks.push(rich([run(banner, { bold: true })]));
  blocks.push({ type: 'header', text: plain(TONES[page.tone] + page.title) });
  if (subtitle) blocks.push(rich([run(subtitle)]));
  if (file)
    blocks.push({ type: 'image', slack_file: { id: file }, alt_text: altText(alt || picture?.alt || 'A chart') });
  if (table) blocks.push(plainTable ? sectionBlock(tableSection(table)) : tableBlock(table));
  blocks.push(...page.sections.map(sectionBlock));
  if (mention) blocks.push(rich([{ type: 'usergroup', usergroup_id: mention }]));
  if (footer) blocks.push(note(footer));
  return [...blocks, ...controlBlocks(page)];
}

export function renderPage(page: Page, extras: Extras = {}): Message {
  const text = extras.summary ?? [page.banner, page.title].filter(Boolean).join('\n');
  return { text: inert(clean(text)), blocks: blocksOf(page, extras) };
}

export function renderProgress(text: string): Message {
  const line = `⏳ ${text.slice(0, 500)}`;
  return { text: inert(clean(line)), blocks: [note(line)] };
}

/** Slack does not link a posted reply to the command that it answers, so the first block's id names the event. */
export const tagged = ({ text, blocks }: Message, event: string): Message => ({
  text,
  blocks: blocks.map((block, i) => (i === 0 ? { ...block, block_id: `reply:${event}` } : block)),
});

/** `PIECE` keeps each single text within Slack's limits, so only the totals are left to check. */
export function fits(page: Page): boolean {
  return (page.table ? [false, true] : [false]).every((plainTable) => {
    const blocks = blocksOf(page, { plainTable });
    return blocks.length + KEPT.blocks <= MOST_BLOCKS && JSON.stringify(blocks).length + KEPT.json <= MOST_JSON;
  });
}
