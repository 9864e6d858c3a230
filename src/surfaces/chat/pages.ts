import type { Card, Row, Section, Table, Tone } from '../../core/card.ts';

export interface Picture {
  /** A file name that ends in `.png`. */
  name: string;
  png: Buffer;
  /** What it shows, for those who cannot see it. */
  alt: string;
}

/** A file for the caller alone to keep. */
export interface Document {
  name: string;
  data: Buffer;
}

/** A button, or an option of a menu. Its `id` has at most 100 characters, and comes back in `Messenger.press`. */
export interface Control {
  label: string;
  id: string;
  description?: string;
  danger?: boolean;
}

/** One message's worth of a card. Its text is plain, and each piece is within `PIECE`. */
export interface Page {
  banner?: string;
  title: string;
  subtitle?: string;
  tone: Tone;
  table?: Table;
  sections: Section[];
  footer: string[];
  buttons: Control[];
  menu?: { placeholder: string; options: Control[] };
  picture?: Picture;
  /** Only on a private page, which must make sense without it. */
  document?: Document;
}

/** The longest that each piece of a page can be, in UTF-16 units, and how many there can be. */
const PIECE = {
  title: 100,
  subtitle: 200,
  banner: 200,
  cell: 100,
  heading: 100,
  label: 60,
  row: 450,
  footer: 700,
  button: 60,
  buttons: 15,
  options: 25,
} as const;

/** Whether a platform can send this page as one message. One row, with everything around it, must always fit. */
export type Fits = (page: Page) => boolean;

export const ANALYSIS_HEADING = 'Analysis (written by a model)';

/** Cuts at a space where there is one, and never inside a surrogate pair. */
function pieces(text: string, size: number): string[] {
  const cut: string[] = [];
  let rest = text;
  while (rest.length > size) {
    const head = rest.slice(0, size);
    const sentence = head.lastIndexOf('. ') + 1;
    const space = sentence > size / 2 ? sentence : head.lastIndexOf(' ');
    const end = space > size / 2 ? space : size - (/[\ud800-\udbff]$/.test(head) ? 1 : 0);
    cut.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return [...cut, rest].filter((piece) => piece.trim() !== '');
}

function splitRow(row: Row): Row[] {
  const labelFits = (row.label?.length ?? 0) <= PIECE.label;
  const [first = '', ...rest] = pieces(labelFits ? row.text : `${row.label} ${row.text}`, PIECE.row);
  const head = { ...row, label: labelFits && row.label?.trim() ? row.label : undefined, text: first };
  return first || head.label || head.command ? [head, ...rest.map((text) => ({ text }))] : [];
}

function splitSection({ heading, rows }: Section): Section {
  const fits = heading !== undefined && heading.trim() !== '' && heading.length <= PIECE.heading;
  return {
    heading: fits ? heading : undefined,
    rows: [...(fits || !heading ? [] : [{ text: heading }]), ...rows].flatMap(splitRow),
  };
}

function shortened(text: string, size: number): string {
  const [first = '', more] = text.length <= size ? [text] : pieces(text, size - 1);
  return more ? `${first}…` : first;
}

/** Every row gets one cell for each column. */
function tableOf({ columns, rows }: Table): Table | undefined {
  if (rows.length === 0 || columns.length === 0) return undefined;
  return {
    columns,
    rows: rows.map((row) => columns.map((_, i) => ({ ...row[i], text: shortened(row[i]?.text ?? '', PIECE.cell) }))),
  };
}

/** Platforms refuse two controls with one id. */
const controlsOf = (controls: readonly Control[], most: number): Control[] =>
  controls
    .filter(({ id }, i) => controls.findIndex((other) => other.id === id) === i)
    .slice(0, most)
    .map((control) => ({
      ...control,
      label: shortened(control.label, PIECE.button).trim() || 'Open',
      description: shortened(control.description ?? '', PIECE.button).trim() || undefined,
    }));

function menuOf(menu: Page['menu']): Page['menu'] {
  if (!menu || menu.options.length === 0) return undefined;
  const placeholder = shortened(menu.placeholder, PIECE.button).trim() || 'More';
  return { placeholder, options: controlsOf(menu.options, PIECE.options) };
}

/** Moves text that is too long for its place into the body, where it can run on. Only cells and controls are cut. */
function frameOf(card: Card, buttons: Control[], menu: Page['menu']): Page {
  const [title = 'Aplus', ...moreTitle] = pieces(card.title, PIECE.title);
  const [banner, ...moreBanner] = pieces(card.banner ?? '', PIECE.banner);
  const [subtitle, ...moreSubtitle] = pieces(card.subtitle ?? '', PIECE.subtitle);
  const footerFits = card.footer.join('\n').length <= PIECE.footer;
  const body = (texts: readonly string[], heading?: string): Section => ({
    heading,
    rows: texts.map((text) => ({ text })),
  });
  const opening = (card.sections[0]?.rows.length ?? 0) <= 6 ? 1 : 0;
  const sections = [
    body([...moreBanner, ...moreTitle, ...moreSubtitle]),
    ...card.sections.slice(0, opening),
    // Near the top, so that it is on the first page.
    body(card.analysis?.split(/\n+/) ?? [], ANALYSIS_HEADING),
    ...card.sections.slice(opening),
    body(footerFits ? [] : card.footer),
  ];
  return {
    banner,
    title,
    subtitle,
    tone: card.tone,
    table: card.table && tableOf(card.table),
    sections: sections.map(splitSection).filter(({ rows }) => rows.length > 0),
    footer: footerFits ? card.footer.filter((line) => line.trim() !== '') : [],
    buttons: controlsOf(buttons, PIECE.buttons - 2),
    menu: menuOf(menu),
  };
}

/** More than this is a long scroll on a phone, even where it would fit. */
const MOST_ROWS = 40;
const MOST_TABLE_ROWS = 10;

/** What differs between the pages of one card. */
type Body = Pick<Page, 'table' | 'sections'>;

const isShort = ({ table, sections }: Body): boolean =>
  (table?.rows.length ?? 0) <= MOST_TABLE_ROWS && sections.reduce((sum, { rows }) => sum + rows.length, 0) <= MOST_ROWS;

/** The largest count up to `most` that fits, or 0. Each try renders a page, so it tries a full one first and then halves. */
function mostThatFit(most: number, fits: (count: number) => boolean): number {
  if (fits(most)) return most;
  let [fitting, tooMany] = [0, most];
  while (tooMany - fitting > 1) {
    const middle = (fitting + tooMany) >> 1;
    if (fits(middle)) fitting = middle;
    else tooMany = middle;
  }
  return fitting;
}

function splitTable(table: Table, hasRoom: (body: Body) => boolean): Body[] {
  const bodies: Body[] = [];
  for (let start = 0; start < table.rows.length; ) {
    const rows = table.rows.slice(start, start + MOST_TABLE_ROWS);
    const bodyOf = (count: number): Body => ({ table: { ...table, rows: rows.slice(0, count) }, sections: [] });
    const count = Math.max(
      1,
      mostThatFit(rows.length, (tried) => hasRoom(bodyOf(tried))),
    );
    bodies.push(bodyOf(count));
    start += count;
  }
  return bodies;
}

/** The sections start on the first page, under its part of the table. What is left of them follows the table. */
function splitBody({ table, sections }: Body, hasRoom: (body: Body) => boolean): Body[] {
  const bodies = table ? splitTable(table, hasRoom) : [];
  let open = bodies[0];
  for (const { heading, rows } of sections) {
    for (let start = 0; start < rows.length; ) {
      const body: Body = open ?? { sections: [] };
      const next = rows.slice(start, start + MOST_ROWS);
      const grown = (count: number): Section[] => [...body.sections, { heading, rows: next.slice(0, count) }];
      const fitting = mostThatFit(next.length, (count) => hasRoom({ ...body, sections: grown(count) }));
      // A new page takes its first row, however long.
      const count = open ? fitting : Math.max(1, fitting);
      if (count > 0) body.sections = grown(count);
      if (!open) bodies.push(body);
      start += count;
      open = start < rows.length ? undefined : body;
    }
  }
  return bodies;
}

/** Splits a card between rows. `pageButtonId` names the button that leads to a page. */
export function paginate(
  card: Card,
  buttons: Control[],
  fits: Fits,
  pageButtonId: (page: number) => string,
  menu?: Page['menu'],
): Page[] {
  const whole = frameOf(card, buttons, menu);
  if (isShort(whole) && fits(whole)) return [whole];

  const page = ({ table, sections }: Body, index: number, pages: number): Page => ({
    ...whole,
    table,
    sections,
    footer: [`Page ${index + 1} of ${pages}`, ...whole.footer],
    buttons: [
      ...(index > 0 ? [{ label: '◀ Previous', id: pageButtonId(index - 1) }] : []),
      ...(index < pages - 1 ? [{ label: 'Next ▶', id: pageButtonId(index + 1) }] : []),
      ...whole.buttons,
    ],
  });
  const bodies = splitBody(whole, (body) => isShort(body) && fits(page(body, 998, 1000)));
  return bodies.length > 0 ? bodies.map((body, index) => page(body, index, bodies.length)) : [whole];
}

/** A table as rows of text, for where it can be neither drawn nor shown natively. */
export function tableSection({ columns, rows }: Table): Section {
  return {
    rows: rows.map(([name, ...cells]) => ({
      label: name?.text,
      text: cells
        .flatMap(({ text }, i) => {
          const column = columns[i + 1];
          // A figure means nothing without its column's title. A name or a grade speaks for itself.
          return text.trim() ? [column?.align ? `${column.title} ${text}`.trim() : text] : [];
        })
        .join(' · '),
    })),
  };
}
