import { readPositions } from '../../../src/features/portfolio/import/read.ts';

export const read = (input, name = 'p.csv') => readPositions(Buffer.from(input), name);

/** The positions as text, with a question mark behind each asset that is in doubt. */
export async function held(input) {
  const { positions, doubts } = await read(input);
  return [
    ...positions.map(({ symbol, isin, name, quantity }) => `${symbol ?? isin ?? name} ${quantity}`),
    ...doubts.map(({ label }) => `${label}?`),
  ].join('; ');
}

/** A file from an indented template. */
export const file = ([text]) => text.trim().replace(/\n +/g, '\n');
