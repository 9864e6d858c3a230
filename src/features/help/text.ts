import { optionsOf } from '../../../commands/options.ts';
import { type Card, card, lines, type Row } from '../../core/card.ts';
import type { CardOptions } from '../../core/card-parts.ts';
import { capitalized } from '../../lib/format.ts';
import { findCommand, parseInvocation } from '../../surfaces/chat/invocation.ts';
import type { TextResult } from '../../tools/results.ts';

/** Discord has a field for every option, and writes it `name:value`. */
function discordOptions(typed: string): string {
  const { action, args } = parseInvocation(typed);
  const criteria = Object.entries(args.criteria).map(([name, value]) => `${name}=${value}`);
  return optionsOf(action)
    .flatMap(({ name, kind }) => {
      const value = kind === 'criteria' ? criteria.join(' ') : args.text(name);
      return value ? `${name}:${kind === 'flag' ? capitalized(value) : value}` : [];
    })
    .join(' ');
}

function commandRow(typed: string, purpose: string | undefined, { scope }: CardOptions): Row {
  const words = typed.slice(1).split(' ');
  const hasAction = findCommand(words[0] ?? '')?.actions.some(({ name }) => name === words[1]);
  const command = words.splice(0, hasAction ? 2 : 1).join(' ');
  const options = words.length > 0 && scope?.platform === 'discord' ? discordOptions(typed) : words.join(' ');
  return { command, text: [options, purpose].filter(Boolean).join(' ') };
}

export function textCard({ title, sections, topics }: TextResult, view: CardOptions): Card {
  return card({
    title,
    sections: sections.map(({ heading, lines: texts, commands = [] }) => ({
      heading,
      rows: [...lines(...texts), ...commands.map(({ typed, purpose }) => commandRow(typed, purpose, view))],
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

export function textJson({ title, sections }: TextResult): object {
  return {
    title,
    sections: sections.map(({ heading, lines: texts, commands = [] }) => ({
      heading,
      lines: [...texts, ...commands.map(({ typed, purpose }) => (purpose ? `${typed}: ${purpose}` : typed))],
    })),
  };
}
