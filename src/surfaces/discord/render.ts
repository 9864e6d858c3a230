import {
  type APIActionRowComponent,
  type APIAllowedMentions,
  type APIComponentInContainer,
  type APIComponentInMessageActionRow,
  type APIEmbed,
  type APIMessageTopLevelComponent,
  type APITextDisplayComponent,
  ButtonStyle,
  ComponentType,
  MessageFlags,
} from 'discord.js';
import type { Table, Tone } from '../../core/card.ts';
import { type Page, tableSection } from '../chat/pages.ts';
import { bold, type CommandIds, escapeText, joinLines, oneLine, sectionText } from './markdown.ts';

/** A message is made of components alone, which Discord calls Components V2, or else of `content` and `embeds`. */
export interface Body {
  flags?: number;
  content?: string;
  embeds?: APIEmbed[];
  components: APIMessageTopLevelComponent[];
  allowed_mentions: APIAllowedMentions;
}

/** An attachment of the message, by its file name. */
export interface Image {
  name: string;
  alt?: string;
}

export interface Extras {
  chart?: Image;
  /** The page's table as a picture. Without it, the table is written as rows. */
  table?: Image;
  /** The file name of an attached document. */
  document?: string;
  /** The only mention that can ping. */
  role?: string;
  commandIds?: CommandIds;
}

/** Discord's limits, which discord.js does not check. `text` is for all the text of a message together. */
const MOST = { text: 4000, alt: 1024, content: 2000 };
const LONGEST_ID = '9'.repeat(20);
const BUTTONS_PER_ROW = 5;

const COLOURS: Readonly<Record<Tone, number>> = {
  excellent: 0x1a9850,
  good: 0x3b88c3,
  fair: 0xe6a700,
  poor: 0xe0662b,
  neutral: 0x80848e,
  error: 0xd83c3e,
};

const display = (content: string): APITextDisplayComponent[] =>
  content ? [{ type: ComponentType.TextDisplay, content }] : [];

export const altText = (alt: string): string => oneLine(alt.slice(0, MOST.alt));

export const tableAlt = (table: Table): string =>
  tableSection(table)
    .rows.map(({ label, text }) => `${label} ${text}`.trim())
    .join('; ');

/** Each picture has a gallery of its own, since Discord crops those that share one. */
function gallery(image: Image | undefined): APIComponentInContainer[] {
  if (!image) return [];
  const item = { media: { url: `attachment://${image.name}` }, description: altText(image.alt ?? '') || undefined };
  return [{ type: ComponentType.MediaGallery, items: [item] }];
}

type ControlRow = APIActionRowComponent<APIComponentInMessageActionRow>;

function menuRow({ menu }: Page): ControlRow[] {
  if (!menu) return [];
  const options = menu.options.map(({ label, id, description }) => ({
    label: oneLine(label) || 'Open',
    value: id,
    description: oneLine(description ?? '') || undefined,
  }));
  const placeholder = oneLine(menu.placeholder);
  return [
    {
      type: ComponentType.ActionRow,
      components: [{ type: ComponentType.StringSelect, custom_id: 'menu', placeholder, options }],
    },
  ];
}

function buttonRows({ buttons }: Page): ControlRow[] {
  return Array.from({ length: Math.ceil(buttons.length / BUTTONS_PER_ROW) }, (_, row) => ({
    type: ComponentType.ActionRow,
    components: buttons.slice(row * BUTTONS_PER_ROW, (row + 1) * BUTTONS_PER_ROW).map(({ label, id, danger }) => ({
      type: ComponentType.Button,
      style: danger ? ButtonStyle.Danger : ButtonStyle.Secondary,
      label: oneLine(label) || 'Open',
      custom_id: id,
    })),
  }));
}

function textsOf(page: Page, { table, role, commandIds }: Extras): Record<'above' | 'head' | 'body' | 'foot', string> {
  const banner = bold(page.banner);
  const sections = page.table && !table ? [tableSection(page.table), ...page.sections] : page.sections;
  return {
    above: joinLines([banner && `⚠️ ${banner}`, role && `<@&${role}>`]),
    head: joinLines([`### ${escapeText(page.title) || 'Aplus'}`, escapeText(page.subtitle ?? '')]),
    body: sections
      .map((section) => sectionText(section, commandIds))
      .filter(Boolean)
      .join('\n\n'),
    foot: joinLines(page.footer.map(escapeText).map((line) => line && `-# ${line}`)),
  };
}

const mayPing = (role?: string): APIAllowedMentions => (role ? { parse: [], roles: [role] } : { parse: [] });

/** One container of one column, which a phone wraps well. Its pictures come straight after the title. */
export function renderPage(page: Page, extras: Extras = {}): Body {
  const { chart, table, document, role } = extras;
  const { above, head, body, foot } = textsOf(page, extras);
  const file: APIComponentInContainer[] = document
    ? [{ type: ComponentType.File, file: { url: `attachment://${document}` } }]
    : [];
  const components = [
    ...display(head),
    ...gallery(chart),
    ...gallery(table),
    ...display(body),
    ...file,
    ...display(foot),
    ...menuRow(page),
    ...buttonRows(page),
  ];
  return {
    flags: MessageFlags.IsComponentsV2,
    components: [...display(above), { type: ComponentType.Container, accent_color: COLOURS[page.tone], components }],
    allowed_mentions: mayPing(role),
  };
}

/**
 * A push notification shows only a message's `content`, which Components V2 forbids. So an alert is its summary, with
 * the card in an embed. That takes one request, so no failure can leave half of an alert.
 */
export function renderAlert(summary: string, page: Page, extras: Extras = {}): Body {
  const { chart, table, role } = extras;
  const { head, body, foot } = textsOf(page, extras);
  const [color, banner] = [COLOURS[page.tone], bold(page.banner)];
  const imageOf = ({ name }: Image): APIEmbed => ({ color, image: { url: `attachment://${name}` } });
  const description = joinLines([banner && `⚠️ ${banner}`, head, body, foot]);
  return {
    content: [escapeText(summary.slice(0, MOST.content / 4)), role && `<@&${role}>`].filter(Boolean).join(' '),
    embeds: [{ color, description, ...(chart && imageOf(chart)) }, ...(table ? [imageOf(table)] : [])],
    components: [...menuRow(page), ...buttonRows(page)],
    allowed_mentions: mayPing(role),
  };
}

/** A line of status, in place of a card. */
export const renderNote = (text: string): Body => ({
  flags: MessageFlags.IsComponentsV2,
  components: display(escapeText(text.slice(0, MOST.text / 4))),
  allowed_mentions: { parse: [] },
});

/**
 * Measures the page at its longest: with its table as text, a role and every command as a mention. The limits of a
 * page's controls keep it under Discord's 40 components.
 */
export function fits(page: Page): boolean {
  const texts = textsOf(page, { role: LONGEST_ID, commandIds: () => LONGEST_ID });
  return Object.values(texts).join('').length <= MOST.text && (!page.table || tableAlt(page.table).length <= MOST.alt);
}
