import { z } from 'zod';
import { UMBRELLA } from './manifest.ts';

/** The parts of a message that may hold a table. */
export interface WithBlocks {
  blocks?: unknown[];
  attachments?: { blocks?: unknown[]; from_url?: string; is_share?: boolean; is_msg_unfurl?: boolean }[];
}

const TABLE = z.object({ type: z.literal('table'), rows: z.array(z.array(z.unknown())).min(1) });

/** A cell is text, a number or nested rich text, and an empty one may be null. */
function textOf(cell: unknown): string {
  const { type, elements, text, value, url } = (cell ?? {}) as Record<string, unknown>;
  if (Array.isArray(elements)) return elements.map(textOf).join(type === 'rich_text' ? ' ' : '');
  return String(text ?? value ?? url ?? '');
}

/** The tables that the sender pasted. One in a forwarded message or in a link's preview is someone else's. */
export function pastedTables({ blocks = [], attachments = [] }: WithBlocks): string[][][] {
  const own = attachments.filter(({ from_url, is_share, is_msg_unfurl }) => !(from_url || is_share || is_msg_unfurl));
  return [...blocks, ...own.flatMap((each) => each.blocks ?? [])].flatMap((block) => {
    const table = TABLE.safeParse(block).data;
    return table ? [table.rows.map((row) => row.map(textOf))] : [];
  });
}

const ENTITIES: Readonly<Record<string, string>> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

function unlink(target: string, label: string | undefined): string {
  if (target.startsWith('!subteam^')) return target.slice('!subteam^'.length);
  if (/^[@#!]/.test(target)) return (target[0] === '#' ? '#' : '@') + (label ?? target.slice(1)).replace(/^@/, '');
  return label ?? target;
}

/** What the user typed, before Slack escaped it and made links of it. A user group becomes its id. */
export function typedText(text: string): string {
  return text
    .replace(/<([^<>|]*)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) => unlink(target, label))
    .replace(/&(?:amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);
}

export function slashText(command: string, text: string): string {
  const typed = typedText(text).trim();
  return command === UMBRELLA ? `/${typed.replace(/^\//, '') || 'help'}` : `${command} ${typed}`.trim();
}

export const messageText = (text: string, botUser: string): string =>
  typedText(text.replace(new RegExp(`<@${botUser}(?:\\|[^<>]*)?>[:,]?`, 'g'), ''));

/**
 * For a message's `text`, which notifications show. Slack reads it as mrkdwn, which has no escape for styles, so
 * their signs go. A zero-width space breaks up addresses, mentions and emoji.
 */
export function inert(text: string): string {
  return text
    .replace(/[*_~`]/g, ' ')
    .replace(/[@#:](?=\S)|\.(?=\p{L})/gu, '$&\u200b')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}
