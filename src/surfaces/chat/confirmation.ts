import { type Card, card, lines } from '../../core/card.ts';
import type { Confirmation } from '../../core/command.ts';

/** Marks a button's command as agreed to. Only the question's own button has it, so no other can skip the question. */
export const CONFIRMED = 'yes:';

export const confirmationCard = ({ question, consequence, yes, no }: Confirmation, command: string): Card =>
  card({
    title: question,
    tone: 'error',
    sections: [{ rows: lines(consequence) }],
    buttons: [
      { label: yes, command: CONFIRMED + command, inPlace: true, danger: true },
      { ...no, inPlace: true },
    ],
  });
