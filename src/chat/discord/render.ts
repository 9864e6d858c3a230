import {
  type APIActionRowComponent,
  type APIAllowedMentions,
  type APIButtonComponentWithCustomId,
  type APIEmbed,
  ButtonStyle,
  ComponentType,
} from 'discord.js';
import { drawBar, type Row, type Section, type Tone } from '../card.ts';
import type { Page } from '../pages.ts';

/** Every part is always present, because an edit keeps whatever it leaves out. */
export interface Body {
  content: string;
  embeds: APIEmbed[];
  components: APIActionRowComponent<APIButtonComponentWithCustomId>[];
  allowed_mentions: APIAllowedMentions;
}

/** Discord's limits, which discord.js does not check. */
const MOST = { content: 2000, title: 256, description: 4096, footer: 2048, embed: 6000, rows: 5, label: 80, id: 100 };
const BUTTONS_PER_ROW = 5;

const COLOURS: Readonly<Record<Tone, number>> = {
  excellent: 0x1a9850,
  good: 0x3b88c3,
  fair: 0xe6a700,
  poor: 0xe0662b,
  neutral: 0x80848e,
  error: 0xd83c3e,
};

const MARKS: Readonly<Record<NonNullable<Row['mark']>, string>> = {
  pass: '✅',
  fail: '❌',
  unknown: '❔',
  bullet: '•',
};

const oneLine = (text: string): string =>
  text
    .replace(/\p{Cs}/gu, '\ufffd')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

/** A zero-width space stops Discord from recognizing mentions, addresses, invites and :emoji: in plain text. */
const inert = (text: string): string =>
  oneLine(text).replace(/@|:(?=\/\/|[\w+-]+:)|\.(?=[a-z]{2,}\/)|(?<=www)\./gi, '$&\u200b');

/** One line that shows as it is written. It is at most twice as long, so a page's title always fits. */
const escapeText = (text: string): string =>
  inert(text).replace(/[\\*_~`|[\]<>#]|^[-+](?= )|(?<=^\d+)\.(?= |$)/g, '\\$&');

function bold(text: string | undefined): string {
  const escaped = escapeText(text ?? '');
  return escaped && `**${escaped}**`;
}

function rowLine({ bar, mark, label, text }: Row): string {
  const cells = bar === undefined ? undefined : drawBar(bar);
  // The bar is formatted as code, so that all bars have the same width.
  const drawn = cells && `\`${cells.filled}${cells.empty}\``;
  return [drawn, mark && MARKS[mark], bold(label), escapeText(text)].filter(Boolean).join(' ');
}

const sectionText = ({ heading, rows }: Section): string =>
  [heading && bold(heading) && `__${bold(heading)}__`, ...rows.map(rowLine)].filter(Boolean).join('\n');

function buttonRows(buttons: Page['buttons']): Body['components'] {
  return Array.from({ length: Math.ceil(buttons.length / BUTTONS_PER_ROW) }, (_, row) => ({
    type: ComponentType.ActionRow,
    components: buttons.slice(row * BUTTONS_PER_ROW, (row + 1) * BUTTONS_PER_ROW).map(({ label, id }) => ({
      type: ComponentType.Button,
      style: ButtonStyle.Secondary,
      label: oneLine(label) || 'Open',
      custom_id: id,
    })),
  }));
}

/** One embed of one column, which a phone wraps well. `role` is the only mention that can ping. */
export function renderPage(page: Page, role?: string): Body {
  // Discord reads no markup in a footer, so a backslash there would show.
  const footer = page.footer.map(inert).filter(Boolean).join('\n');
  const banner = bold(page.banner);
  return {
    content: [banner && `⚠️ ${banner}`, role && `<@&${role}>`].filter(Boolean).join('\n'),
    embeds: [
      {
        title: escapeText(page.title) || 'Aplus',
        color: COLOURS[page.tone],
        description: page.sections.map(sectionText).filter(Boolean).join('\n\n') || undefined,
        footer: footer ? { text: footer } : undefined,
      },
    ],
    components: buttonRows(page.buttons),
    allowed_mentions: role ? { parse: [], roles: [role] } : { parse: [] },
  };
}

/** A line of status, in place of a card. */
export const renderNote = (text: string): Body => ({
  content: escapeText(text.slice(0, MOST.content / 2)),
  embeds: [],
  components: [],
  allowed_mentions: { parse: [] },
});

export function fits(page: Page): boolean {
  const { content, embeds, components } = renderPage(page);
  const { title = '', description = '', footer: { text: footer } = { text: '' } } = embeds[0] ?? {};
  return (
    content.length <= MOST.content &&
    title.length <= MOST.title &&
    description.length <= MOST.description &&
    footer.length <= MOST.footer &&
    title.length + description.length + footer.length <= MOST.embed &&
    components.length <= MOST.rows &&
    page.buttons.every(({ label, id }) => oneLine(label).length <= MOST.label && id.length <= MOST.id)
  );
}
