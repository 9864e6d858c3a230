import type { Grade } from '../scoring/grades.ts';

export type Tone = 'excellent' | 'good' | 'fair' | 'poor' | 'neutral' | 'error';

/** One entry, whose line breaks are kept. A renderer never cuts a row, and pages only between rows. */
export interface Row {
  text: string;
  /** A command, such as `watch add`, that opens the row as the platform writes it. On Discord it can be tapped. */
  command?: string;
  /** Emphasized text that comes before the row's own. */
  label?: string;
  mark?: 'pass' | 'fail' | 'unknown' | 'bullet';
  /** 0 to 1, drawn as a bar before the row. */
  bar?: number;
  /** Follows the text. It is the only way to a link, and `linkTo` makes it. */
  link?: { label: string; url: string };
}

export interface Section {
  heading?: string;
  rows: Row[];
}

export interface Cell {
  text: string;
  /** Colours it, as for a grade. The text must make sense without the colour. */
  tone?: Tone;
}

/** A list. Each surface shows it natively or draws it, and splits it between rows. The first column names the row. */
export interface Table {
  columns: { title: string; align?: 'right' }[];
  rows: Cell[][];
}

/** Runs `command` for whoever presses it. It holds all that is needed, so it works after a restart. */
export interface Button {
  label: string;
  command: string;
  /** Whether the answer takes this card's place. Otherwise it goes to the presser alone. */
  inPlace?: boolean;
  /** It destroys something. */
  danger?: boolean;
}

export interface Menu {
  placeholder: string;
  /** At most 25. */
  options: (Button & { description?: string })[];
}

/** How a question was read by rule. It is the `read_as` field of the answer's JSON. */
interface Reading {
  /** The command that ran. It is null where the card asks something back. */
  command: string | null;
  /** What could not be answered or used. */
  notes: string[];
  /** The figures that were asked for, as the card words them. */
  figures: string[];
  /** The commands that the question may have meant. */
  choices: string[];
}

/** An answer, the same for every surface. All of its text is plain: renderers escape it, and none of it is markup. */
export interface Card {
  /** What the reader must know before anything else. */
  banner?: string;
  title: string;
  /** One line under the title. The picture and the table follow it, and then the sections. */
  subtitle?: string;
  tone: Tone;
  table?: Table;
  sections: Section[];
  /** The model's words. */
  analysis?: string;
  reading?: Reading;
  footer: string[];
  buttons: Button[];
  menu?: Menu;
}

export function toneOf(grade: Grade): Tone {
  if (grade === 'A+') return 'excellent';
  if (grade.startsWith('A') || grade.startsWith('B')) return 'good';
  return grade.startsWith('C') ? 'fair' : 'poor';
}

type Maybe = string | false | undefined;

export const lines = (...texts: Maybe[]): Row[] => texts.flatMap((text) => (text ? [{ text }] : []));
export const bullets = (texts: readonly string[]): Row[] => texts.map((text) => ({ text, mark: 'bullet' }));

const LONGEST_URL = 400;

/** Nothing unless it is a plain https address. What a platform could read as markup is percent-encoded. */
export function linkTo(label: string, address: string | undefined): Row['link'] {
  const parsed = address && URL.canParse(address) ? new URL(address) : undefined;
  if (parsed?.protocol !== 'https:' || parsed.username || parsed.password) return undefined;
  const url = parsed.href.replace(/[^\w:/.?&=%#+,;-]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
  return url.length <= LONGEST_URL ? { label, url } : undefined;
}

/** Sections with no rows are left out. */
export function card(parts: Pick<Card, 'title' | 'sections'> & Partial<Card>): Card {
  return {
    tone: 'neutral',
    footer: [],
    buttons: [],
    ...parts,
    sections: parts.sections.filter(({ rows }) => rows.length > 0),
  };
}

export const errorCard = (message: string): Card =>
  card({ title: 'That did not work', tone: 'error', sections: [{ rows: lines(message) }] });

const BAR_CELLS = 10;

export function drawBar(fraction: number): { filled: string; empty: string } {
  const cells = Math.max(0, Math.min(BAR_CELLS, Math.round(fraction * BAR_CELLS)));
  return { filled: '█'.repeat(cells), empty: '░'.repeat(BAR_CELLS - cells) };
}
