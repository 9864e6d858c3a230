import { type FactLine, fact, figurePhrase, lowered, type Subjects } from '../../core/fact.ts';
import { formatFigure, listed as inWords, percent, plural, signedPercent } from '../../lib/format.ts';
import { gradeOf, showScore } from '../../scoring/grades.ts';
import { gradeFact, rowFacts } from '../score/facts.ts';
import type { Slice } from './allocation.ts';
import type { PartSum } from './earnings.ts';
import { isInDoubt, type Match } from './matching.ts';
import type { Picture } from './picture.ts';
import type { ImprovementsResult, PortfolioResult } from './portfolio.ts';
import type { Totals } from './totals.ts';
import type { Valuation } from './valuation.ts';

const HOLDINGS_TOLD = 25;

function feeSentence({ feesMostlyKnown, feeShare, yearlyFees, value }: Totals): string {
  if (!feesMostlyKnown) return 'Aplus does not know the fees on enough of your portfolio to give its total';
  const rate = formatFigure(Number((yearlyFees / (value * feeShare)).toFixed(5)), 'fee');
  return `Fund fees are ${rate} a year of the money whose fee is known, which is ${percent(feeShare)} of your portfolio`;
}

/** The model sees weights. It never sees a quantity, an amount, or text from the user's file. */
function valuationFacts(
  { lines, totals, settings: { aPlusThreshold } }: Valuation,
  { listed }: Subjects,
  exposure: readonly FactLine[] = [],
): FactLine[] {
  const rows = lines.flatMap(({ holding: { asset }, share: weight, scored }) => {
    if (!asset) return [];
    const subject = listed(asset);
    const share = weight === undefined ? 'an unknown share' : percent(weight);
    return [
      [
        {
          ...fact(subject, 'weight', `${subject} is ${share} of your portfolio`, share),
          phrase: figurePhrase('weight', share),
        },
        ...(scored ? rowFacts(subject, scored, []) : []),
      ],
    ];
  });
  const { overallScore: score, gradedShare, topFiveWeight, estimatedShare, unvalued } = totals;
  const leftOut = unvalued > 0 ? `, leaving out ${plural(unvalued, 'holding')} with no value` : '';
  const grade =
    score !== undefined &&
    `is graded ${gradeOf(score, aPlusThreshold)}, with ${showScore(score, aPlusThreshold)} of 100`;
  return [
    fact(
      'portfolio',
      'grade',
      `Your portfolio ${grade || 'has no overall grade'}. ${percent(gradedShare)} of its money is graded${leftOut}`,
    ),
    fact(
      'portfolio',
      'size',
      `You have ${plural(lines.length, 'holding')}, and the largest five are ${percent(topFiveWeight)} of their value`,
    ),
    fact('portfolio', 'fees', feeSentence(totals)),
    ...(estimatedShare > 0
      ? [
          fact(
            'portfolio',
            'estimated',
            `${percent(estimatedShare)} of your money has no quote, and counts at your file's prices or at cost`,
          ),
        ]
      : []),
    ...exposure,
    ...rows.slice(0, HOLDINGS_TOLD),
  ];
}

function pictureFacts(
  { mix, gain, income, year, notices }: Picture,
  subjects: Subjects,
  { lines }: Valuation,
): FactLine[] {
  const parts = mix.parts.flatMap(({ assetClass, weight, target }) =>
    weight || target
      ? `${percent(weight)} ${assetClass}${target === undefined ? '' : ` (target ${percent(target)})`}`
      : [],
  );
  const of = ({ coverage }: PartSum): string => `on the ${percent(coverage)} of your holdings for which it is known`;
  const named = (symbols: readonly string[]): string =>
    inWords(
      lines.flatMap(({ holding: { asset } }) =>
        asset && symbols.includes(asset.symbol) ? subjects.listed(asset) : [],
      ),
    );
  const sentences = {
    mix:
      parts.length > 0 &&
      `${mix.unplaced.length > 0 ? 'The money whose class is known' : 'Your money'} is ${inWords(parts)}`,
    gain: gain && `Your total gain is ${signedPercent(gain.rate)}, ${of(gain)}`,
    income: income && `Your yearly income is ${percent(income.rate)}, ${of(income)}`,
    past_year:
      year &&
      `In the past year the S&P 500 returned ${signedPercent(year.index)}, and today's holdings ${signedPercent(year.rate)}, ${of(year)}`,
  };
  return [
    ...Object.entries(sentences).flatMap(([name, sentence]) => (sentence ? [fact('portfolio', name, sentence)] : [])),
    ...notices.flatMap(({ kind, symbols }, at) =>
      kind === 'overlap' || kind === 'leveraged'
        ? [
            fact(
              'portfolio',
              `${kind}_${at + 1}`,
              `${kind === 'overlap' ? 'These funds overlap' : 'Leveraged or inverse'}: ${named(symbols)}`,
            ),
          ]
        : [],
    ),
  ];
}

export function portfolioFacts({ valuation, allocation, picture }: PortfolioResult, subjects: Subjects): FactLine[] {
  const split = (by: string, slices: readonly Slice[]): FactLine[] => {
    const parts = slices.map(({ name, weight }) => `${name} ${percent(weight)}`);
    return parts.length > 0 ? [fact('portfolio', `${by}s`, `By ${by}, your portfolio is ${inWords(parts)}`)] : [];
  };
  return valuationFacts(valuation, subjects, [
    ...pictureFacts(picture, subjects, valuation),
    ...split('type', allocation.types),
    ...split('sector', allocation.sectors),
  ]);
}

export function improvementFacts({ fees, swaps, kept, valuation }: ImprovementsResult, subjects: Subjects): FactLine[] {
  const compared = (name: string, { line, replacement, why }: Match): FactLine => {
    const [from, to] = [subjects.listed(line.scored.snapshot.asset), subjects.listed(replacement.snapshot.asset)];
    const grades = `${gradeFact(from, line.scored).sentence}, and ${gradeFact(to, replacement).sentence}`;
    return fact(from, name, `${grades}: ${lowered(why)}`);
  };
  const cheaper = fees.savings.map(({ line, replacement, fee, newFee, why }) => {
    const [from, to] = [subjects.listed(line.reading.snapshot.asset), subjects.listed(replacement.snapshot.asset)];
    const rates = `${from} charges ${formatFigure(fee, 'fee')} a year, and ${to} charges ${formatFigure(newFee, 'fee')}`;
    return fact(from, 'cheaper_fund', `${rates}: ${lowered(why)}`);
  });
  const replacements = swaps.map((swap) => compared('replacement', swap));
  const unmatched = kept.flatMap(({ line, reason, peer }) => {
    const subject = subjects.listed(line.scored.snapshot.asset);
    const none = fact(subject, 'replacement', `${subject} has no A+ replacement: ${reason}`);
    return peer ? [none, compared('better_peer', peer)] : [none];
  });
  const doubted = valuation.lines.filter(isInDoubt).map(({ scored }) => {
    const subject = subjects.listed(scored.snapshot.asset);
    return fact(subject, 'replacement', `${subject} is not judged weak, since its grade is provisional`);
  });
  const found = `Aplus found ${swaps.length === 0 ? 'no A+ replacement' : plural(swaps.length, 'A+ replacement')} for your holdings, before tax and trading costs`;
  return [
    ...cheaper,
    fact('portfolio', 'replacements', found),
    ...replacements,
    ...unmatched,
    ...doubted,
    ...valuationFacts(valuation, subjects),
  ];
}
