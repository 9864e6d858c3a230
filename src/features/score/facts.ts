import {
  type Fact,
  type FactLine,
  fact,
  figurePhrase,
  hidden,
  lowered,
  measured,
  reasonFact,
  stated,
} from '../../core/fact.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { formatFigure, listed, money, signedPercent } from '../../lib/format.ts';
import type { Asset, Origin } from '../../market/provider.ts';
import { PERIOD_LABELS, PERIODS, type Returns } from '../../market/returns.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { cautionsOf } from '../../scoring/cautions.ts';
import { showScore } from '../../scoring/grades.ts';
import { explain, showConfidence, showMetric, unmeasuredLabels } from '../../scoring/rationale.ts';
import { describePeriod, statementInputs } from '../../scoring/statement-inputs.ts';
import type { Assessment, Scored } from '../../screening/assess.ts';

/** A fee is also given in money, on this many dollars. */
const INVESTED = 10_000;
const REASONS = 3;
/** The figures that people ask about most. They come first, and so are the last to be cut. */
const LEADING: readonly string[] = [
  'expense_ratio',
  'price_earnings',
  'dividend_yield',
  'return_12m',
  'market_cap',
  'aum',
  'structure',
  'revenue_growth',
  'roe',
  'profit_margin',
  'debt_to_equity',
  'volatility',
  'max_drawdown',
];
/** Names that explain themselves better than the method's own. Both can be cited. */
const CITED_AS: Readonly<Record<string, string>> = {
  profit_margin: 'net_margin',
  aum: 'fund_size',
  roe: 'return_on_equity',
};
/** Figures that only serve a rule, or that say nothing to a member. */
const UNSAID = /^(revenue_growth_years|fcf_turned_positive|net_loss|negative_equity|region|holds|benchmark)/;

/** A name comes from a provider and could hold anything, so it is quoted, and kept short. */
export const nameOf = ({ name }: Pick<Asset, 'name'>): string => JSON.stringify(name.slice(0, 60).replace(/[{}]/g, ''));

export function dateFact(subject: string, date: IsoDate, { builtIn }: Origin): Fact {
  return builtIn
    ? fact(
        subject,
        'data_date',
        `These are built-in figures of ${date}, and are not live`,
        `${date}, built in and not live`,
      )
    : fact(subject, 'data_date', `The data is as of ${date}`, date);
}

export function gradeFact(subject: string, { graded }: Scored): Fact {
  const { grade, provisional, aPlus, rubric } = graded;
  const score = showScore(graded.score, rubric.settings.aPlusThreshold);
  const sentence = aPlus
    ? `${subject} has A+ status, with ${score} of 100`
    : `${subject} is ${provisional ? 'provisionally ' : ''}graded ${grade}, with ${score} of 100`;
  return {
    ...fact(subject, 'grade', sentence, `${grade}${provisional ? ' (provisional)' : ''} ${score}`),
    phrase: figurePhrase(provisional ? 'provisional grade' : 'grade', `${grade} (${score} of 100)`),
    measure: {
      label: 'score',
      value: graded.score,
      unit: 'ratio',
      text: `${score} (${grade}${provisional ? ', provisional' : ''})`,
    },
  };
}

/** One fact for each figure that is known, under the name of its metric. */
function figureFacts(subject: string, { snapshot, graded: { rubric, figures } }: Scored): Fact[] {
  const inputs = snapshot.statements && statementInputs(snapshot.statements, snapshot.asOf);
  const rank = (name: string): number => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);
  const metrics = Object.entries(rubric.type.metrics).sort(([a], [b]) => rank(a) - rank(b));
  return metrics.flatMap(([name, { label, unit, phrases }]) => {
    const value = figures[name];
    if (value === undefined || UNSAID.test(name)) return [];
    if (typeof value === 'boolean')
      return [
        fact(
          subject,
          name,
          `${subject}: ${lowered(phrases?.[value ? 0 : 1] ?? `${label}: ${formatFigure(value, unit)}`)}`,
          formatFigure(value, unit),
        ),
      ];
    const text = showMetric(rubric, name, figures);
    // A rule may stand in for a figure that has no meaning, as with a return on negative equity.
    const isRuled = !text.startsWith(formatFigure(value, unit));
    if (isRuled) return [fact(subject, name, `${subject}'s ${label}: ${text}`, text)];
    if (typeof value === 'string') return [stated(subject, name, { label, text })];
    const [input] = inputs?.get(name) ?? [];
    const period = input && !/growth|lowest|conversion|dilution/.test(name) ? describePeriod(input) : undefined;
    const own = measured(subject, name, { label, value, unit, text, period, isLatest: true });
    const alias = CITED_AS[name];
    return alias ? [{ ...own, name: alias }, ...hidden([own])] : [own];
  });
}

export function returnFacts(subject: string, returns: Returns, to: IsoDate | undefined): Fact[] {
  return PERIODS.flatMap((period) => {
    const value = returns[period];
    if (value === undefined) return [];
    return [
      measured(subject, `return_${period}`, {
        label: `${PERIOD_LABELS[period]} return`,
        value,
        unit: 'percent',
        text: signedPercent(value),
        period: to && `to ${to}`,
        isLatest: true,
      }),
    ];
  });
}

function derivedFacts(subject: string, { snapshot: { price, dayChange }, graded }: Scored): Fact[] {
  const fee = graded.figures.expense_ratio;
  const facts: Fact[] = [];
  if (price) {
    const text = money(price.value, price.currency);
    facts.push(stated(subject, 'price', { label: 'price', text, period: price.date, isLatest: true }));
  }
  if (price && dayChange !== undefined) {
    const text = signedPercent(dayChange);
    facts.push(stated(subject, 'day_change', { label: 'daily move', text, period: price.date }));
  }
  if (typeof fee === 'number') {
    const text = `${money(fee * INVESTED)} a year on $10,000`;
    facts.push(stated(subject, 'fee_in_money', { label: 'cost', text }));
  }
  return facts;
}

function reasonFacts(subject: string, { graded }: Scored): { main: Fact[]; rest: Fact[] } {
  const { strengths, weaknesses, path, caveats } = explain(graded);
  const unmeasured = unmeasuredLabels(graded);
  const numbered = (name: string, texts: readonly string[], lead: string): Fact[] =>
    texts.slice(0, REASONS).map((text, i) => reasonFact(subject, `${name}_${i + 1}`, lead, text));
  const weak = numbered('weakness', weaknesses, 'loses points on this');
  const strong = numbered('strength', strengths, 'earns full points on this');
  const optional = (name: string, sentence: string, when: unknown): Fact[] =>
    when ? [fact(subject, name, sentence)] : [];
  return {
    main: [
      ...optional('provisional', `${subject}'s grade is provisional because ${listed(caveats)}`, caveats[0]),
      ...weak.slice(0, 2),
      ...strong.slice(0, 1),
    ],
    rest: [
      ...weak.slice(2),
      ...strong.slice(1),
      ...optional('path_to_a_plus', `${subject} does not have A+ status. ${path}`, path),
      ...optional('unknown', `Aplus has no data on ${subject}'s ${listed(unmeasured, 'or')}`, unmeasured[0]),
    ],
  };
}

function componentFacts(subject: string, { graded: { components, confidence } }: Scored): Fact[] {
  const scores = COMPONENTS.flatMap((name) => {
    const value = components[name];
    if (value === undefined) return [];
    const text = `${Math.round(value * 100)} of 100${name === 'risk' ? ', where high is safe' : ''}`;
    return [measured(subject, `${name}_score`, { label: `${name} score`, value, unit: 'ratio', text })];
  });
  return [...scores, stated(subject, 'confidence', { label: 'grade confidence', text: showConfidence(confidence) })];
}

/** The facts of a row in a list. Only those named in `shown` are told, but all can be cited. */
export function rowFacts(subject: string, scored: Scored, shown: readonly string[]): Fact[] {
  const grade = gradeFact(subject, scored);
  const names = shown.map((name) => CITED_AS[name] ?? name);
  const { returns = {}, price } = scored.snapshot;
  const others = [
    ...figureFacts(subject, scored),
    ...returnFacts(subject, returns, price?.date),
    ...derivedFacts(subject, scored),
    { ...grade, name: 'score' },
  ];
  return [grade, ...others.map((each) => ({ ...each, hidden: !names.includes(each.name) }))];
}

/** All that is known of one graded asset. `first` holds what the request was about, and goes ahead of the usual facts. */
export function assetFacts(subject: string, assessment: Assessment, first: readonly FactLine[] = []): FactLine[] {
  const { snapshot, graded, origin } = assessment;
  const grade = gradeFact(subject, assessment);
  const reasons = reasonFacts(subject, assessment);
  const figures = figureFacts(subject, assessment);
  const isLeading = ({ name }: Fact): boolean => LEADING.some((each) => (CITED_AS[each] ?? each) === name);
  return [
    [
      fact(
        subject,
        'name',
        `${subject} is the ${graded.rubric.type.labels[0]} ${snapshot.asset.name}`,
        `${graded.rubric.type.labels[0]} ${nameOf(snapshot.asset)}`,
      ),
      dateFact(subject, snapshot.asOf, origin),
    ],
    grade,
    ...first,
    ...derivedFacts(subject, assessment),
    ...reasons.main,
    ...cautionsOf(assessment).map(({ kind, text }) =>
      fact(subject, `caution_${kind}`, `A caution on ${subject}: ${lowered(text)}`, text),
    ),
    ...figures.filter(isLeading),
    ...reasons.rest,
    ...figures.filter((each) => !isLeading(each)),
    ...returnFacts(subject, snapshot.returns ?? {}, snapshot.price?.date).filter(
      ({ name }) => !first.flat().some((each) => typeof each !== 'string' && each.name === name),
    ),
    ...componentFacts(subject, assessment),
    ...hidden([
      { ...grade, name: 'score' },
      { ...grade, name: 'status' },
    ]),
  ];
}
