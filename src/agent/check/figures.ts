export interface Figure {
  text: string;
  /** `money` stands for a currency that `currency` names. */
  kind: 'plain' | 'percent' | 'money' | 'years';
  currency?: string;
  /** Without its sign, and before its unit: 18 for "18 months", 2e9 for "$2bn". */
  face: number;
  /** Turns `face` into the kind's own unit: a twelfth for months, a hundredth for basis points. */
  factor: number;
  /** The place value of the last digit written (`step`), and of the last that is not a trailing zero (`roundStep`). */
  step: number;
  roundStep: number;
  /** Written as a sign, or as a word such as "fell". */
  sign?: 1 | -1;
  /** A loss that is written without a minus, such as a drawdown. */
  loss: boolean;
  /** "Over 40%" and "nearly 50%" both describe 46.7%. */
  bound?: 'over' | 'under';
}

const SCALES: Readonly<Record<string, number>> = { k: 1e3, th: 1e3, m: 1e6, b: 1e9, t: 1e12 };
const CURRENCIES: Readonly<Record<string, RegExp>> = {
  USD: /\$|usd|dollar/i,
  EUR: /€|eur/i,
  GBP: /£|gbp|pound/i,
  CHF: /chf|franc/i,
};

const FIGURE = new RegExp(
  [
    // A hyphen after a word or a figure joins them, and is no minus.
    '(?<sign>(?<![\\w%)+-])[+-])?',
    '(?:(?<before>(?:US)?\\$|[€£]|\\b(?:USD|EUR|GBP|CHF)) ?(?<inner>-)?|(?<![\\w.]))',
    '(?<digits>\\d{1,3}(?:,\\d{3})+(?!\\d)(?:\\.\\d+)?|\\d+(?:\\.\\d+)?|\\.\\d+)',
    '(?:[ -]?(?<scale>thousand|million|billion|trillion|tn|trn|bn|mn|(?<=\\d)[kmbt])\\b)?',
    '(?:[ -]?(?<unit>%|(?:per ?cent|pct|percentage points?|basis points?|bps?|years?|months?|(?:US )?dollars?|euros?|pounds?|francs?|USD|EUR|GBP|CHF)\\b))?',
  ].join(''),
  'gi',
);

const FELL = /\b(?:fell|fallen|dropped|lost|down|declined|shrank|minus|negative)(?: by)?(?: about| around)? $/i;
const ROSE = /\b(?:rose|risen|gained|grew|up|climbed|plus)(?: by)?(?: about| around)? $/i;
const OVER = /\b(?:over|above|more than|at least|exceeds?|exceeding|tops) $/i;
const UNDER = /\b(?:under|below|less than|nearly|almost|at most) $/i;
const LOSS = /(?:drawdown|fall|costs)[^;.]*$/i;

function kindOf(unit: string, currency: string | undefined): Pick<Figure, 'kind' | 'factor'> {
  if (currency) return { kind: 'money', factor: 1 };
  if (/^(?:year|month)/.test(unit)) return { kind: 'years', factor: unit.startsWith('month') ? 1 / 12 : 1 };
  if (unit.startsWith('b')) return { kind: 'percent', factor: 0.01 };
  return { kind: unit && !unit.includes('point') ? 'percent' : 'plain', factor: 1 };
}

function figureOf(match: RegExpExecArray, text: string): Figure {
  const { sign, inner, before = '', digits = '', scale = '', unit = '' } = match.groups ?? {};
  const lead = text.slice(Math.max(0, match.index - 40), match.index);
  const size = SCALES[/^th/i.test(scale) ? 'th' : scale.charAt(0).toLowerCase()] ?? 1;
  const number = digits.replaceAll(',', '');
  const [whole = '', decimals = ''] = number.split('.');
  const step = size / 10 ** decimals.length;
  const currency = Object.keys(CURRENCIES).find((code) => CURRENCIES[code]?.test(before + unit));
  const written = sign ?? inner;
  const negative = written ? written === '-' : FELL.test(lead);
  return {
    text: match[0],
    ...kindOf(unit.toLowerCase(), currency),
    currency,
    face: Number(number) * size,
    step,
    roundStep: decimals ? step : step * 10 ** (/0{1,15}$/.exec(whole)?.[0].length ?? 0),
    sign: negative ? -1 : written || ROSE.test(lead) ? 1 : undefined,
    loss: LOSS.test(lead) || text.startsWith(' below', match.index + match[0].length),
    bound: OVER.test(lead) ? 'over' : UNDER.test(lead) ? 'under' : undefined,
  };
}

/** The figures in a text, and the text without them. */
export function takeFigures(text: string): { figures: Figure[]; rest: string } {
  return { figures: [...text.matchAll(FIGURE)].map((match) => figureOf(match, text)), rest: text.replace(FIGURE, ' ') };
}

/** How far a round number may be from the truth: "150" for 152, and "over 40" for 47. */
const ROUND_SLACK = 0.05;
const BOUND_SLACK = 0.2;
const DUST = 1e-9;

function roundsTo(value: number, { face, step, roundStep, bound }: Figure): boolean {
  const gap = Math.abs(value - face) * (1 - DUST);
  if (face === 0) return value === 0;
  if (gap <= step / 2 || gap <= Math.min(roundStep / 2, face * ROUND_SLACK)) return true;
  return bound === (value > face ? 'over' : 'under') && gap < Math.max(step, Math.min(roundStep, face * BOUND_SLACK));
}

const equal = (a: number, b: number): boolean => Math.abs(a - b) <= DUST * Math.max(a, b);

/** `loose` is for the user's words, where "under 200" may mean dollars or percent. */
export function figureSupports(known: Figure, claim: Figure, loose: boolean): boolean {
  if (claim.sign === 1 && known.sign === -1) return false;
  if (claim.sign === -1 && known.sign !== -1 && (known.sign === 1 || !(known.loss || loose))) return false;
  const value = known.face * known.factor;
  if (known.kind === claim.kind) return known.currency === claim.currency && roundsTo(value / claim.factor, claim);
  // A fraction for a percentage must be exact, or any "1" would pass for 60%.
  if (claim.kind === 'plain') {
    return roundsTo(known.face, claim) || (known.kind === 'percent' && equal(value / 100, claim.face));
  }
  if (known.kind !== 'plain') return false;
  if (claim.kind === 'percent' && known.face < 1 && equal(known.face * 100, claim.face * claim.factor)) return true;
  return (loose || claim.kind === 'years') && roundsTo(known.face, claim);
}
