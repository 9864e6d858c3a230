const SMALL: readonly string[] =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  );
const TENS: readonly string[] = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');

const WORD = `(?:${[...SMALL, ...TENS, 'hundred'].join('|')})\\b`;
const UNIT =
  'per ?cent|percentage points?|basis points?|points|thousand|million|billion|trillion|dollars?|euros?|francs?|years|months|times|out of';
const SPELLED = new RegExp(
  `\\b(${WORD}(?:(?:[ -]|(?<=hundred) and )${WORD}){0,4})(?: point((?: ${WORD}){1,4}))?(?=[ -](?:${UNIT})\\b)`,
  'gi',
);

function sumOf(words: string): number {
  return words.split(/[ -]/).reduce((sum, word) => {
    if (word === 'hundred') return (sum || 1) * 100;
    return sum + (TENS.includes(word) ? (TENS.indexOf(word) + 2) * 10 : Math.max(0, SMALL.indexOf(word)));
  }, 0);
}

/** "twenty-five percent" becomes "25 percent". Without a unit, as in "two reasons", a number is only prose. */
export function withDigits(text: string): string {
  return text
    .replace(/\bhalf a (?=per ?cent|[mb]illion|trillion)/gi, '0.5 ')
    .replace(SPELLED, (_, whole: string, decimals: string | undefined) => {
      const fraction = decimals?.toLowerCase().trim().split(' ').map(sumOf).join('');
      return `${sumOf(whole.toLowerCase())}${fraction ? `.${fraction}` : ''}`;
    });
}
