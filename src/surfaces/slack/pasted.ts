import { z } from 'zod';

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
