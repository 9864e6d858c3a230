import { STANDING_FACTS } from '../../../agent/fact-book.ts';
import { anyOf } from './words.ts';

const MOVES =
  'up|down|red|green|drop\\w*|fall\\w*|fell|tank\\w*|crash\\w*|dump\\w*|pump\\w*|dip\\w*|rally\\w*|rallied|ris(e|ing)|rose|jump\\w*|surg\\w+|spik\\w+|soar\\w*|plung\\w+|moon\\w*|ripping|bleeding|mov(e|ed|ing)|selling off';
const NOT_OF_A_GRADE = '(?!.*(grade|score|rating|a\\+))';
const NOTIFY = '(ping|alert|notify|tell|dm|message|remind|warn|text|wake) (me|us)|let (me|us) know|lmk';

/** What Aplus has no data on or does not do, by the name of the standing fact that says so. */
const GAPS = {
  price_alerts: anyOf(
    'price alerts?',
    'stop loss',
    `^${NOT_OF_A_GRADE}.*(${NOTIFY}) (if|when|once|at) .*(${MOVES}|hits?|reach(es)?|cross(es)?|breaks?|below|above|under|over|\\$?\\d\\S*)`,
    'alerts? .*(at|below|above|under|over|hits?) \\$?\\d\\S*',
  ),
  news: anyOf(
    'news',
    'headlines?',
    'rumou?rs?',
    'announce\\w*',
    `^${NOT_OF_A_GRADE}(.* )?(why|what (caused|made|is driving)) .*(${MOVES})`,
    `^${NOT_OF_A_GRADE}(.* )?what (just )?(happened|is happening|is going on|is up) (to|with)`,
  ),
  analysts: anyOf(
    'analysts?',
    'price targets?',
    'target price',
    'pt',
    'consensus',
    'wall street',
    'guidance',
    'estimates?',
    'forward pe',
    '(beat|beats|miss|missed) (on |its |their )?(earnings|expectations|eps|revenue)',
    'earnings (beat|miss|surprise|call)',
  ),
  advise: anyOf(
    'should (i|we) (buy|sell|hold|invest|get|dump|keep|put|yolo|take)',
    '(good|right|bad) time to',
    'too late to',
    'buy or sell',
    '(will|gonna|going to) .*(go|hit|reach|recover|crash|moon|rise|fall|drop|double|bounce|be)',
    'predictions?',
    'forecasts?',
    'next (week|month|year)',
  ),
  know: anyOf(
    'insiders?',
    'short (interest|squeeze)',
    'options? (chain|flow)',
    'calls or puts',
    'ceo',
    'employees',
    'ex-div\\w*',
    'ex dividend',
    'dividend (date|history|growth|safe)',
    'when .*(dividends?|split)',
    'payout ratio',
    '(which|what) (etfs?|funds?) (holds?|owns?|ha(s|ve)) .*@',
    'tax(es|ed)?',
    'esg',
    'sentiment',
    'staking',
    'eps',
    'peg',
    'price to (book|sales)',
    'all time high',
    'ath',
    'after hours',
    'pre-?market',
  ),
} as const;

type Gap = keyof typeof GAPS;

export const gapsIn = (text: string): Gap[] => (Object.keys(GAPS) as Gap[]).filter((gap) => GAPS[gap].test(text));

export const gapSentence = (gap: Gap): string => `${STANDING_FACTS.find(({ name }) => name === gap)?.sentence}.`;
