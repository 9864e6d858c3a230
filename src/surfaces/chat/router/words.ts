import { editDistance } from '../../../input/spelling.ts';
import { isEveryday } from '../../../market/vocabulary.ts';
import { isSector } from '../../../screening/sectors.ts';

const listOf = (words: string): string[] => words.trim().split(/\s+/);

/** The longer words that the rules look for. A word one slip away from one of these is read as it. */
const KEYWORDS: readonly string[] = listOf(`
  alternative alternatives analyst analysts backtest balance better biggest calculate calculated cheaper cheapest
  companies company compare compared competitors crypto dividend dividends drawdown earnings expense expensive
  financials forecast gainers grades growth highest history holdings inflation losers lowest margin margins market
  momentum months opinion overbought overlap oversold overvalued performance performed performers performing portfolio
  prediction profit profitable quarter rating recession regime return returns revenue sector sectors stocks thoughts
  trading undervalued valuation versus volatile volatility watchlist yielding`);

/** Words that questions are made of. Any other word may be an asset that is unknown here, or a misspelled one. */
const QUESTION_WORDS: ReadonlySet<string> = new Set([
  ...KEYWORDS,
  ...listOf(`
  above accumulating accurate actual actually advice after against alert alerts allocation almost alone already alright
  always another anybody anyone anything aplus around asset assets aum average avoid away back bag bags bargain based
  bearish beat beaten beating beats because before beginner beginners behind being believe below bet between bigger
  billion bit bn bot bought break bro bruh bubble bullish buying cagr came capex caps change changed changes changing
  channel chart check checklist choose climb close coins come coming concerned cons cooked correction costs could crash
  crashed crashing criteria cryptos current currently daily date days dead deal debt decent detail details didn't
  difference different dipping distributing diversified does doesn't doing dollars don't drop dropped dropping drops
  dump dumped dumping during each early economy either else enough estimate estimates even every everyone everything
  exactly expect explain exposure fall fallen falling falls favorite fee fees feel fell figures find five folks follow
  four fundamentals funds future gained gains garbage getting give given goes going gone gonna grade graded grading
  grow growing guess guy guys half happen happened happening having he's healthy held higher highs hit hits holding
  holds honest honestly i i'd i'm i've ideas improve improved improving inside instead interesting into invest invested
  investing investment isn't it's its junk kind large largest lately latest least legit let's likely looking looks
  lose losing losses lost lower lows made main make makes making mean means meh method might million mine miss missed
  mix month monthly moon mooning moved movers moves moving names near never night nothing number numbers ones option
  options other others ours outlook overall overpriced paid past payers paying payout pays peer peers people percent
  perform pick picks ping position positions predict pretty prices priced pricey pros pump pumping pumped quality
  question quick quite quote rally rallying range rank ranked rated rates ratings rather ratio read really reason
  recent recently recommend reliable remove report results retirement rich right ripping rising risks risky rivals
  rn roth rsi rug safer safest safety said sales same scam score scored scores seems selling shares sheet should show
  similar since size small smaller sold solid someone something status still strength strengths strong stronger stuff
  such suck sucks summary swap take takes tank tanked tanking targets ter term terrible their there these thing things
  think thinking those though three through ticker till times tho today's tomorrow tonight trash trend trillion
  ucits under understand until unwatch upside version vibe vibes view views vix wanna watching weak weakness weaknesses
  weekly weeks went what's where whether which while whole winner winners without wondering works worried worry worse
  worst worth would wrong yearly years yesterday yield yields zero
  compound defensive didnt doesnt dont gimme hype hyped im interest isnt longer maker overhyped overrated stable underrated
  dcf drip ema hsa macd roic sma
  monday tuesday wednesday thursday friday saturday sunday
  january february march april june july august september october november december`),
]);

/** Chat's short forms, written out so that a rule needs only one spelling. */
const SHORT_FORMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'what is': "whats what's wats wuts",
    'how is': "hows how's",
    'why is': "whys why's",
    'who is': "whos who's",
    'it is': "it's",
    what: 'wat wut waht wht',
    which: 'wich whcih',
    you: 'u ya',
    your: 'ur',
    are: 'r',
    please: 'pls plz kindly',
    about: 'abt bout',
    vs: 'versus v',
    good: 'gud',
    stock: 'stonk stok',
    stocks: 'stonks stoks',
    dividend: 'div divi divvy',
    dividends: 'divs divvies',
    yield: 'yeild',
    price: 'prcie pirce',
    performance: 'perf',
    'market cap': 'mcap marketcap',
    portfolio: 'port folio',
    watchlist: 'wl watch-list',
    year: 'yr',
    years: 'yrs',
    week: 'wk',
    months: 'mos',
    should: 'shud shld',
    the: 'teh da',
  }).flatMap(([long, shorts]) => listOf(shorts).map((short) => [short, long] as const)),
);

const SHORTEST_MENDED = 6;

/** Whether a word belongs to the question's own wording, and so is not by itself the name of an asset. */
export function isQuestionWord(word: string): boolean {
  const lower = word.toLowerCase();
  return QUESTION_WORDS.has(lower) || SHORT_FORMS.has(lower) || isEveryday(lower) || isSector(lower);
}

/** The word in lower case, with a short form written out and a slip in a keyword mended. */
export function standardWord(word: string): string {
  const lower = word.toLowerCase();
  if (lower.length < SHORTEST_MENDED || isQuestionWord(lower)) return SHORT_FORMS.get(lower) ?? lower;
  const isNear = (keyword: string): boolean =>
    keyword[0] === lower[0] && Math.abs(keyword.length - lower.length) <= 1 && editDistance(keyword, lower) === 1;
  return KEYWORDS.find(isNear) ?? lower;
}

/** Joins phrases into one pattern that matches whole words of a question's standard text. ` .*` skips whole words. */
export function anyOf(...phrases: string[]): RegExp {
  return new RegExp(`(?<![^ ])(?:${phrases.join('|').replaceAll(' .*', ' (?:.* )?')})(?![^ ])`);
}
