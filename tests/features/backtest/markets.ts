import { START, steady } from '../../support/synthetic-market.ts';

const monthsSinceStart = (date) => (date.slice(0, 4) - START.slice(0, 4)) * 12 + (date.slice(5, 7) - 1);

/** A made-up price that is flat within a month and grows by `yearly` in any twelve, so returns are known exactly. */
export const stepped = (yearly) => (date) => 100 * (1 + yearly) ** (monthsSinceStart(date) / 12);

/** Debt/equity earns nothing, which takes 7 points from a full score. */
export const INDEBTED = { debt: 9e11 };

/** Half-year returns are +10%, +20% and -10%. The last has no debt figure, so its grade is provisional. */
export const THREE = {
  TOP: { price: stepped(0.21) },
  DEBT: { price: stepped(0.44), statement: INDEBTED },
  GAP: { price: stepped(-0.19), statement: { debt: '' } },
};

export const NOISY = {
  GOOD: {},
  FAST: { price: steady(0.3, 'fast') },
  DEBT: { statement: INDEBTED },
  SLOW: { price: steady(-0.1, 'slow') },
};
