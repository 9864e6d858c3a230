import type { IsoDate } from '../lib/dates.ts';
import { count, formatFigure, listed, percent } from '../lib/format.ts';
import type { Figures } from './asset-type.ts';
import type { EarningsContext } from './earnings-context.ts';
import type { Graded } from './grade.ts';
import { EPSILON, gradeOf } from './grades.ts';
import { ratio } from './statistics.ts';

export const CAUTION_KINDS = [
  'one_off_profit',
  'low_base',
  'volatile',
  'expensive',
  'market_fall',
  'pinned',
  'cost_to_buy',
] as const;
type CautionKind = (typeof CAUTION_KINDS)[number];

/** Something that a reader of a grade should know, and that the score does not show. */
export interface Caution {
  kind: CautionKind;
  /** Whole sentences, with the figures. */
  text: string;
  /** A few words, for a card with little room. */
  brief: string;
}

/** A one-day rise that the price has kept, as it does after a takeover bid. */
export interface Jump {
  date: IsoDate;
  rise: number;
  /** The usual daily move since, which is tiny. Absent while it is too early to tell. */
  dailyMove?: number;
}

/** What a caution may read beside the grade. */
interface CautionInputs {
  earnings?: EarningsContext;
  jump?: Jump;
}

type Check = (graded: Graded, context: CautionInputs) => Omit<Caution, 'kind'> | undefined;

const HIGH_MARGIN = 0.1;
const MARGIN_JUMP = 2;
const NET_TO_OPERATING = 1.1;
const HIGH_VOLATILITY = 0.45;
const HIGH_PRICE_EARNINGS = 50;

const isOver = (value: number | undefined, limit: number): value is number =>
  value !== undefined && value > limit + EPSILON;

function numberIn(figures: Figures, name: string): number | undefined {
  const value = figures[name];
  return typeof value === 'number' ? value : undefined;
}

const oneOffProfit: Check = ({ figures }, { earnings }) => {
  const margin = numberIn(figures, 'profit_margin');
  const usual = earnings?.usualMargin;
  const brief = 'profit may not last';
  if (usual && isOver(margin, HIGH_MARGIN) && isOver(margin, MARGIN_JUMP * usual.value)) {
    const text = `Profit may not last: net margin is ${percent(margin)}, against a median of ${percent(usual.value)} in the ${usual.years} years before.`;
    return { brief, text };
  }
  // Supplied figures come with no statements, and there the two margins give the same ratio.
  const multiple = earnings ? earnings.netToOperating : ratio(margin, numberIn(figures, 'operating_margin'));
  if (!isOver(multiple, NET_TO_OPERATING)) return undefined;
  const text = `Profit may not last: net income is ${formatFigure(multiple, 'ratio')} times operating income, so part of it is not from operations.`;
  return { brief, text };
};

const lowBase: Check = ({ figures }, { earnings }) => {
  const stated = numberIn(figures, 'revenue_growth');
  if (!earnings?.lowBase || stated === undefined) return undefined;
  const { year, drop, growth } = earnings.lowBase;
  return {
    brief: `growth is from a weak ${year} (${percent(growth)} a year from ${year - 1})`,
    text: `Growth is from a low base: revenue fell ${percent(drop)} in ${year}. Yearly growth is ${percent(stated)} from ${year}, but ${percent(growth)} from ${year - 1}.`,
  };
};

const volatile: Check = ({ figures, rubric }) => {
  const volatility = numberIn(figures, 'volatility');
  if (rubric.type.traits.onChain) {
    const own = volatility === undefined ? '' : ` Its volatility is ${percent(volatility)} a year.`;
    return {
      brief: 'any coin can fall 40% in a year',
      text: `Any coin can fall 40% in a year, whatever its grade.${own}`,
    };
  }
  if (!rubric.type.traits.hasStatements || !isOver(volatility, HIGH_VOLATILITY)) return undefined;
  return {
    brief: `big price swings (volatility ${percent(volatility)})`,
    text: `The price swings widely: volatility is ${percent(volatility)} a year. A good grade does not rule out a deep fall.`,
  };
};

const expensive: Check = ({ figures }) => {
  const multiple = numberIn(figures, 'price_earnings');
  if (!isOver(multiple, HIGH_PRICE_EARNINGS)) return undefined;
  const shown = formatFigure(multiple, 'ratio');
  return {
    brief: `expensive (P/E ${shown})`,
    text: `The shares are expensive, at ${shown} times earnings. Valuation is only about 2% of the score.`,
  };
};

/** The score with full marks for each price component that is known. */
function scoreAtBestPrices({ rubric, components }: Graded): number {
  let weighted = 0;
  let weights = 0;
  for (const { component, weight } of rubric.parts) {
    const own = components[component];
    if (own === undefined) continue;
    weighted += weight * (component === 'technical' || component === 'risk' ? 1 : own);
    weights += weight;
  }
  return weighted / weights;
}

const marketFall: Check = (graded) => {
  const { type, settings } = graded.rubric;
  // A provisional grade would miss A+ status at any price.
  if (!type.traits.hasHoldings || graded.grade === 'A+' || graded.provisional) return undefined;
  if (gradeOf(scoreAtBestPrices(graded), settings.aPlusThreshold) !== 'A+') return undefined;
  return {
    brief: 'only price moves keep it from A+',
    text: 'Only its price trend and swings keep it from A+. They follow its market, and do not mean that the fund has changed.',
  };
};

/** What must go with any good news of a stock whose price has jumped and stayed. */
export function jumpWarning(jump: Jump | undefined): string | undefined {
  if (!jump) return undefined;
  const jumped = `rose ${percent(jump.rise)} on ${jump.date}`;
  const meaning = 'its trend and low volatility say nothing of the business, and it can fall back if the deal fails';
  return jump.dailyMove === undefined
    ? `The price ${jumped}. If a takeover bid has pinned it there, ${meaning}`
    : `The price looks pinned, as by a takeover bid: it ${jumped} and now barely moves. If so, ${meaning}`;
}

const pinned: Check = (_, { jump }) => {
  const text = jump?.dailyMove === undefined ? undefined : jumpWarning(jump);
  return text === undefined ? undefined : { brief: 'price looks pinned, as by a takeover bid', text: `${text}.` };
};

const costToBuy: Check = ({ figures }) => {
  const [load, minimum] = [numberIn(figures, 'sales_load'), numberIn(figures, 'minimum_investment')];
  const terms = [
    ...(load ? [`a sales load of up to ${formatFigure(load, 'fee')}`] : []),
    ...(minimum ? [`a minimum investment of $${count(minimum)}`] : []),
  ];
  const brief = listed(terms);
  return terms.length > 0 ? { brief, text: `The fund has ${brief}, which the grade leaves out.` } : undefined;
};

const CHECKS: Readonly<Record<CautionKind, Check>> = {
  one_off_profit: oneOffProfit,
  low_base: lowBase,
  volatile,
  expensive,
  market_fall: marketFall,
  pinned,
  cost_to_buy: costToBuy,
};

/** The cautions of a graded snapshot. Grading never calls this, so only what is shown pays for it. */
export function cautionsOf({ snapshot, graded }: { snapshot: CautionInputs; graded: Graded }): Caution[] {
  const cautions: Caution[] = [];
  for (const kind of CAUTION_KINDS) {
    const found = CHECKS[kind](graded, snapshot);
    if (found) cautions.push({ kind, ...found });
  }
  return cautions;
}
