import { type APIMessage, ComponentType, type RawFile } from 'discord.js';
import type { Log } from '../../runtime/log.ts';
import type { Page, Picture } from '../chat/pages.ts';
import type { CommandIds } from './markdown.ts';
import { altText, type Body, type Extras, type Image, renderPage, tableAlt } from './render.ts';
import { codeOf } from './rest.ts';

export interface Payload {
  /** An edit that lists no `attachments` keeps the message's files. A list drops those that it leaves out. */
  body: Body & { attachments?: { id: string; filename: string; description?: string }[] };
  files?: RawFile[];
}

/** A chart that is already attached to the message. One in an embed has no known `id`. */
interface KeptChart extends Image {
  id?: string;
}

export interface Writing {
  log: Log;
  mayUpload: boolean;
  commandIds?: CommandIds;
  role?: string;
  kept?: KeptChart;
  render?(page: Page, extras: Extras): Body;
  /** Whether a failed upload is followed by the page without it. By default it always is. */
  goesOnAfter?(error: unknown): boolean;
}

const TABLE_FILE = 'table.png';

/** The chart of one of our messages, also of one with an embed, such as an alert. */
export function chartIn({ components = [], embeds }: APIMessage): KeptChart | undefined {
  const nameIn = (url: string): string => /([^/?]+)(?:\?|$)/.exec(url)?.[1] ?? '';
  const embedded = embeds[0]?.image;
  if (embedded) return { name: nameIn(embedded.url) };
  return components
    .flatMap((each) => (each.type === ComponentType.Container ? each.components : []))
    .flatMap((each) => (each.type === ComponentType.MediaGallery ? each.items : []))
    .map(({ media, description }) => ({
      name: nameIn(media.url),
      alt: description ?? undefined,
      id: media.attachment_id ?? undefined,
    }))
    .find(({ name }) => name !== TABLE_FILE);
}

async function drawTable({ table }: Page, log: Log): Promise<Picture | undefined> {
  if (!table) return undefined;
  try {
    const { png } = await (await import('../chat/pictures.ts')).tablePicture(table);
    return { name: TABLE_FILE, png, alt: tableAlt(table) };
  } catch (err) {
    log.warn({ err }, 'a table could not be drawn');
    return undefined;
  }
}

const sameFiles = (a: readonly Picture[], b: readonly Picture[]): boolean =>
  a.length === b.length && a.every(({ png }, i) => b[i]?.png.equals(png));

/** Shows pages in one message. A picture goes up once, and a page goes out whether or not its files can. */
export function pageWriter(
  write: (payload: Payload) => Promise<unknown>,
  { log, mayUpload, commandIds, role, kept, render = renderPage, goesOnAfter = () => true }: Writing,
): (page: Page) => Promise<void> {
  let attached: Picture[] = [];
  let refused = !mayUpload;

  async function withFiles(page: Page): Promise<boolean> {
    const { picture, document } = page;
    const table = await drawTable(page, log);
    const pictures = [picture, table].filter((each) => each !== undefined);
    if (pictures.length === 0 && !document) return false;
    const stays = kept?.id ? [{ id: kept.id, filename: kept.name }] : [];
    const chart = picture ?? (kept?.id ? kept : undefined);
    const body = render(page, { chart, table, document: document?.name, role, commandIds });
    if (!document && sameFiles(pictures, attached)) {
      await write({ body });
      return true;
    }
    const files = [
      ...pictures.map(({ name, png, alt }) => ({ name, data: png, description: altText(alt) })),
      ...(document ? [{ ...document, description: undefined }] : []),
    ];
    const fresh = files.map(({ name, description }, i) => ({ id: String(i), filename: name, description }));
    try {
      await write({ body: { ...body, attachments: [...stays, ...fresh] }, files });
      attached = pictures;
      return true;
    } catch (error) {
      if (!goesOnAfter(error)) throw error;
      // Only the code is logged, since the error holds the request, which may show a user's holdings.
      log.warn({ code: codeOf(error) }, 'a file could not be uploaded to Discord');
      refused = true;
      return false;
    }
  }

  return async (page) => {
    if (!refused && (await withFiles(page))) return;
    attached = [];
    const body = render(page, { chart: kept, role, commandIds });
    await write({ body: kept ? body : { ...body, attachments: [] } });
  };
}
