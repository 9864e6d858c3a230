import type { Card } from '../../core/card.ts';
import { card, lines } from '../../core/card.ts';
import type { CardOptions } from '../../core/card-parts.ts';
import { inTerminal } from '../../core/card-parts.ts';
import type { Confirmation } from '../../core/operation.ts';

/** Marks a button's command as agreed to. Only the question's own button has it, so no other can skip the question. */
export const CONFIRMED = 'yes:';

export const confirmationCard = ({ question, consequence, yes, no, others = [], harmless, menu }: Confirmation): Card =>
  card({
    title: question,
    tone: harmless ? 'neutral' : 'error',
    sections: [{ rows: lines(consequence) }],
    menu,
    buttons: [
      ...[yes, ...others].map(({ label, command }) => ({
        label,
        command: CONFIRMED + command,
        inPlace: true,
        danger: !harmless,
      })),
      ...(no ? [{ ...no, inPlace: true }] : []),
    ],
  });

const MOST_PROPOSALS = 3;

/** Adds the changes that a model proposed. Each is made only by whoever presses its button, with their own rights. */
export function withProposals(base: Card | undefined, proposals: readonly Confirmation[], options: CardOptions): Card {
  const shown = [...new Map(proposals.map((each) => [each.yes.command, each])).values()].slice(0, MOST_PROPOSALS);
  const [first] = shown;
  const answer = base ?? card({ title: first?.question ?? 'Answer', sections: [] });
  if (!first) return answer;
  const buttons = shown.map(({ yes }) => yes);
  // A terminal has nothing to press.
  const commands = inTerminal(options) ? buttons.map(({ label, command }) => `${label}: ${command}`) : [];
  const notes = [first.consequence, ...commands];
  return {
    ...answer,
    ...(base ? { footer: [...notes, ...base.footer] } : { sections: [{ rows: lines(...notes) }] }),
    buttons: [...buttons, ...answer.buttons.filter(({ command }) => !buttons.some((each) => each.command === command))],
  };
}
