import type { Card, Row, Section, Tone } from './card.ts';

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

/** One message's worth of a card. Its text is plain, and each piece is within `PIECE`. */
export interface Page {
  banner?: string;
  title: string;
  tone: Tone;
  sections: Section[];
  footer: string[];
  /** An `id` has at most 100 characters, and comes back in `Messenger.press`. */
  buttons: { label: string; id: string }[];
  picture?: Picture;
  /** Only on a private page, which must make sense without it. */
  document?: Document;
}

/** The longest that each piece of a page can be, in UTF-16 units, and how many there can be. */
const PIECE = {
  title: 100,
  banner: 200,
  heading: 100,
  label: 60,
  row: 450,
  footer: 700,
  button: 60,
  buttons: 15,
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
  return first || head.label ? [head, ...rest.map((text) => ({ text }))] : [];
}

function splitSection({ heading, rows }: Section): Section {
  const fits = heading !== undefined && heading.trim() !== '' && heading.length <= PIECE.heading;
  return {
    heading: fits ? heading : undefined,
    rows: [...(fits || !heading ? [] : [{ text: heading }]), ...rows].flatMap(splitRow),
  };
}

/** Moves whatever is too long for its place into the body, where it can run on. Nothing is cut off. */
function frameOf(card: Card, buttons: Page['buttons']): Page {
  const [title = 'Aplus', ...moreTitle] = pieces(card.title, PIECE.title);
  const [banner, ...moreBanner] = pieces(card.banner ?? '', PIECE.banner);
  const footerFits = card.footer.join('\n').length <= PIECE.footer;
  const body = (texts: readonly string[], heading?: string): Section => ({
    heading,
    rows: texts.map((text) => ({ text })),
  });
  const opening = (card.sections[0]?.rows.length ?? 0) <= 6 ? 1 : 0;
  const sections = [
    body([...moreBanner, ...moreTitle]),
    ...card.sections.slice(0, opening),
    // Near the top, so that it is on the first page.
    body(card.analysis?.split(/\n+/) ?? [], ANALYSIS_HEADING),
    ...card.sections.slice(opening),
    body(footerFits ? [] : card.footer),
  ];
  return {
    banner,
    title,
    tone: card.tone,
    sections: sections.map(splitSection).filter(({ rows }) => rows.length > 0),
    footer: footerFits ? card.footer.filter((line) => line.trim() !== '') : [],
    buttons: buttons
      .filter(({ id }, i) => buttons.findIndex((other) => other.id === id) === i)
      .slice(0, PIECE.buttons - 2)
      .map(({ label, id }) => ({ label: pieces(label, PIECE.button)[0] ?? 'Open', id })),
  };
}

/** More than this is a long scroll on a phone, even where it would fit. */
const MOST_ROWS = 40;

/** Splits a card between rows. `pageButtonId` names the button that leads to a page. */
export function paginate(
  card: Card,
  buttons: Page['buttons'],
  fits: Fits,
  pageButtonId: (page: number) => string,
): Page[] {
  const whole = frameOf(card, buttons);
  const small = (sections: readonly Section[]): boolean =>
    sections.reduce((sum, { rows }) => sum + rows.length, 0) <= MOST_ROWS;
  if (small(whole.sections) && fits(whole)) return [whole];

  const page = (sections: Section[], index: number, pages: number): Page => ({
    ...whole,
    sections,
    footer: [`Page ${index + 1} of ${pages}`, ...whole.footer],
    buttons: [
      ...(index > 0 ? [{ label: '◀ Previous', id: pageButtonId(index - 1) }] : []),
      ...(index < pages - 1 ? [{ label: 'Next ▶', id: pageButtonId(index + 1) }] : []),
      ...whole.buttons,
    ],
  });
  const bodies: Section[][] = [];
  for (const { heading, rows } of whole.sections) {
    for (const [i, row] of rows.entries()) {
      const last = bodies.at(-1) ?? [];
      const grown =
        i === 0
          ? [...last, { heading, rows: [row] }]
          : [...last.slice(0, -1), { heading, rows: [...(last.at(-1)?.rows ?? []), row] }];
      if (bodies.length > 0 && small(grown) && fits(page(grown, 998, 1000))) bodies[bodies.length - 1] = grown;
      else bodies.push([{ heading, rows: [row] }]);
    }
  }
  return bodies.map((sections, index) => page(sections, index, bodies.length));
}
