import { percent, plural } from '../../lib/format.ts';
import type { Valuation } from '../../portfolio/valuation.ts';
import { gradeOf, showScore } from '../../scoring/grades.ts';
import type { ImprovementsResult } from '../../tools/results.ts';
import { gradeFact, rowFacts } from './asset.ts';
import { fact, type Line, lowered, type Subjects } from './fact.ts';

const HOLDINGS_TOLD = 25;

/** The model sees weights. It never sees a quantity, an amount, or text from the user's file. */
export function valuationLines(
  { lines, totals, settings: { aPlusThreshold } }: Valuation,
  { listed }: Subjects,
): Line[] {
  const rows = lines.flatMap(({ holding: { asset }, weight, scored }) => {
    if (!asset) return [];
    const subject = listed(asset);
    const share = weight === undefined ? 'an unknown share' : percent(weight);
    return [
      [
        fact(subject, 'weight', `${subject} is ${share} of your portfolio`, share),
        ...(scored ? rowFacts(subject, scored, []) : []),
      ],
    ];
  });
  const { score, gradedShare, topFiveWeight } = totals;
  const grade =
    score !== undefined &&
    `is graded ${gradeOf(score, aPlusThreshold)}, with ${showScore(score, aPlusThreshold)} of 100`;
  return [
    fact(
      'portfolio',
      'grade',
      `Your portfolio ${grade || 'has no overall grade'}. ${percent(gradedShare)} of its money is graded`,
    ),
    fact(
      'portfolio',
      'size',
      `You have ${plural(lines.length, 'holding')}, and the largest five are ${percent(topFiveWeight)} of the money`,
    ),
    ...rows.slice(0, HOLDINGS_TOLD),
  ];
}

export function improvementLines({ swaps, kept, valuation }: ImprovementsResult, subjects: Subjects): Line[] {
  const replacements = swaps.map(({ line, replacement, why }) => {
    const [from, to] = [subjects.listed(line.scored.snapshot.asset), subjects.listed(replacement.snapshot.asset)];
    return fact(
      from,
      'replacement',
      `${gradeFact(from, line.scored).sentence}, and ${gradeFact(to, replacement).sentence}: ${lowered(why)}`,
    );
  });
  const unmatched = kept.flatMap(({ line: { holding }, reason }) => {
    const subject = holding.asset && subjects.listed(holding.asset);
    return subject ? [fact(subject, 'replacement', `${subject} has no A+ replacement: ${reason}`)] : [];
  });
  const found = `Aplus found ${swaps.length === 0 ? 'no A+ replacement' : plural(swaps.length, 'A+ replacement')} for your holdings, before tax and trading costs`;
  return [
    fact('portfolio', 'replacements', found),
    ...replacements,
    ...unmatched,
    ...valuationLines(valuation, subjects),
  ];
}
