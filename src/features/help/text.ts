import { z } from 'zod';
import type { Card, Row } from '../../core/card.ts';
import { card, lines } from '../../core/card.ts';
import type { FactLine } from '../../core/fact.ts';
import { fact, lowered } from '../../core/fact.ts';
import { text, texts } from '../../core/schemas.ts';

interface TextSection {
  heading?: string;
  lines: string[];
  /** Each command in its text form, and as the row that shows it in the platform's own syntax. */
  commands?: { typed: string; purpose?: string; row?: Row }[];
}

/** Plain words: help, or the method. */
export interface TextResult {
  title: string;
  sections: TextSection[];
  /** What `/help` can be asked about next. */
  topics?: { name: string; description: string }[];
}

export const textSchema = z.object({
  title: text,
  sections: z.array(z.object({ heading: text.optional(), lines: texts })),
});

export function textCard({ title, sections, topics }: TextResult): Card {
  return card({
    title,
    sections: sections.map(({ heading, lines: texts, commands = [] }) => ({
      heading,
      rows: [...lines(...texts), ...commands.map(({ typed, row }) => row ?? { text: typed })],
    })),
    menu: topics && {
      placeholder: 'Help on…',
      options: topics.map(({ name, description }) => ({
        label: name,
        description,
        command: `/help ${name}`,
        inPlace: true,
      })),
    },
  });
}

export function textJson({ title, sections }: TextResult): z.output<typeof textSchema> {
  return {
    title,
    sections: sections.map(({ heading, lines: texts, commands = [] }) => ({
      heading,
      lines: [...texts, ...commands.map(({ typed, purpose }) => (purpose ? `${typed}: ${purpose}` : typed))],
    })),
  };
}

/** Code wrote these lines, so each can be cited as it stands. */
export function textFacts({ title, sections }: TextResult): FactLine[] {
  const subject =
    title
      .toLowerCase()
      .replace(/^how (the )?/, '')
      .match(/\w+/)?.[0] ?? 'text';
  const sentences = sections.flatMap(({ heading, lines }) =>
    heading && lines.some((line) => !line.endsWith('.')) ? [`${heading}: ${lines.map(lowered).join('; ')}`] : lines,
  );
  return [title, ...sentences.map((sentence, i) => fact(subject, `rule_${i + 1}`, sentence))];
}
