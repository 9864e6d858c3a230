import { METRIC_PHRASE, metricsNamed } from './metrics.ts';
import { periodIn } from './periods.ts';
import { anyOf } from './words.ts';

const MORE = 'over|above|more than|greater than|higher than|bigger than|at least|>=?';
const LESS = 'under|below|less than|lower than|smaller than|at most|<=?';
const AMOUNT = '\\$?(?<number>\\d[\\d,]*(?:\\.\\d+)?) ?(?<unit>%|percent|trillion|billion|million|bn|[tbm])?';
const LIMIT = `(?<sign>${MORE}|${LESS}) (?:an? )?${AMOUNT}`;
const METRIC = `(?<metric>${METRIC_PHRASE}|score|scoring|returns?|up)`;
/** "P/E under 20", "over 3% yield", "4%+ yield", and last "over 5 billion", which names no metric. */
const CONDITIONS: readonly RegExp[] = [
  anyOf(`${METRIC} (?:(?:of|is|that is|by|at) )?${LIMIT}`),
  anyOf(`${LIMIT} (?:in |of )?${METRIC}`),
  anyOf(`${AMOUNT} (?:\\+ |plus |or more )${METRIC}`),
  anyOf(`${METRIC} (?:of )?${AMOUNT} (?:\\+|plus|or more)`),
  anyOf(LIMIT),
];

const SHORT_NAMES: Readonly<Record<string, string>> = {
  price_earnings: 'pe',
  dividend_yield: 'yield',
  expense_ratio: 'fee',
  market_cap: 'size',
  revenue_growth: 'growth',
  profit_margin: 'margin',
  debt_to_equity: 'debt',
};

/** The search's name for the metric that these words name. A return takes its period from the whole `text`. */
export function fieldOf(words: string, text: string): string | undefined {
  if (/^scor/.test(words)) return 'score';
  if (/^(returns?|up)$/.test(words)) return `return_${periodIn(text) ?? '1y'}`;
  const [metric] = metricsNamed(words);
  return metric && (SHORT_NAMES[metric] ?? metric);
}

/** Takes the conditions out of the text. A limit whose metric cannot be told is returned as `unread`. */
export function takeLimits(
  text: string,
  type: string | undefined,
): { rest: string; where: string[]; unread: string[] } {
  const found = { rest: text, where: [] as string[], unread: [] as string[] };
  for (const pattern of CONDITIONS) {
    for (let match = pattern.exec(found.rest); match; match = pattern.exec(found.rest)) {
      const { metric, sign = 'at least', number = '', unit = '' } = match.groups ?? {};
      const after = found.rest.slice(match.index + match[0].length);
      found.rest = found.rest.replace(match[0], '_');
      if (/^ (day|week|month|year)/.test(after)) continue;
      const suffix = unit === 'percent' ? '%' : unit.slice(0, 1);
      const implied = /[tbm]/.test(suffix)
        ? 'size'
        : suffix && (/dividend/.test(text) ? 'yield' : type === 'etf' && 'fee');
      const field = metric ? fieldOf(metric, text) : implied;
      const operator = `${anyOf(LESS).test(sign) ? '<' : '>'}${/^at |=/.test(sign) ? '=' : ''}`;
      const percent = !suffix && /^(yield|fee|growth|margin|roe|return_)/.test(field || '') ? '%' : '';
      if (field) found.where.push(`${field}${operator}${number.replaceAll(',', '')}${suffix}${percent}`);
      else found.unread.push(match[0]);
    }
  }
  return found;
}
