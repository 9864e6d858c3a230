import type { TextResult } from '../../tools/results.ts';
import { type Card, card, lines } from '../card.ts';

export const textCard = ({ title, sections }: TextResult): Card =>
  card({ title, sections: sections.map(({ heading, lines: texts }) => ({ heading, rows: lines(...texts) })) });
