import { SCORE_VIEWS } from '../../features/score/views/index.ts';
import { ADJECTIVES } from '../../fields/adjectives.ts';
import { fieldsOf, wordsOf } from '../../fields/catalog.ts';
import { groups } from '../../fields/groups.ts';
import type { Order } from '../../fields/query.ts';
import type { Asset } from '../../market/provider.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';

/** The phrases that are not in the catalog or the data, by kind and value. A `+` joins the words of one phrase. */
const PHRASES = {
  filler: {
    '': `i im ive me we us you u ya your is are am r was were be been being do does did has have had having can could
      would what whats wat wut how hows there theres here that thats this to of in on at for with about abt by as so
      just really actually still even also too very pretty quite any anything something some all please pls plz hey yo bro bruh guys
      lol tbh imo rn now right+now currently current latest lately these+days atm again tell show give gimme get got
      see find list know wanna want need looking+for curious wondering check look+up pull+up much many far exactly like ratio
      rate level number figure total amount a+lot spend spent spending go goes going went come comes gets sitting stand
      if put own hold+up up+to one kind+of sort+of overall out from into then ago long+term long+run
      for+the+long+haul honest quick real well but or+not make made making generate report reported bring+in`,
  },
  talk: {
    thanks: `thanks thank+you thx ty cheers ok okay k cool nice great+thanks got+it lmao haha wow yes yeah yep nope
      bye good+bot bad+bot good+night gn nvm never+mind awesome perfect appreciate+it np hmm`,
    hello: 'hi hello hiya sup gm good+morning good+evening howdy how+are+you whats+up what+up',
  },
  join: { and: 'and , & plus /', or: 'or', vs: 'vs versus v against than compare compared comparison' },
  which: { '': 'which who whos whose' },
  back: {
    it: 'it they that+one this+one both',
    those: 'ones those these them only',
    again: 'what+about how+about nah meant mean instead same+for',
  },
  more: { '': 'more next next+page show+more others rest keep+going any+more' },
  place: { 1: 'first top+one 1st', 2: 'second 2nd', 3: 'third 3rd', 4: 'fourth 4th', 5: 'fifth 5th', '-1': 'last+one' },
  not: {
    '': 'not no non without except excluding exclude ex besides other+than apart+from but+not outside minus never',
  },
  compare: {
    '>': '> over above back+above back+over more+than greater+than higher+than bigger+than larger+than exceeding past',
    '<': '< under below back+under back+below less+than lower+than smaller+than cheaper+than',
    '>=': '>= at+least no+less+than between',
    '<=': '<= at+most no+more+than',
    '=': 'hit reach cross touch break get+to gets+to',
  },
  order: { desc: 'high higher highest most greatest', asc: 'low lower lowest least less fewest' },
  sort: { '': 'rank ranked ranking sort sorted order ordered' },
  judge: {
    desc: 'best top better strongest stronger',
    asc: 'worst worse weakest weaker',
    good: `good great solid decent quality strong healthy legit fine alright buy buying pick investment invest investing
      hold holding+up worth+it worth+buying worth+holding ok+to okay+to thoughts think opinion take+on view+on look
      looking lookin doing grade score analyze analysis info idea move+now still+move and+chill bet play vibe deal`,
    bad: 'bad cooked trash garbage junk dead scam weak overrated overhyped suck',
  },
  move: {
    desc: `up gain gained rise rose risen rising rally rallying jump jumped pump pumping mooning ripping green climb surge
      surging soaring beat beaten beating outperform outperformed outperforming`,
    asc: `down drop dropped dropping fall fell fallen falling lose lost tank tanked tanking crash crashed crashing dump
      dumping dip dipped dipping red bleeding underperform underperformed`,
    '': 'perform performed performing performer done move moved moving',
  },
  movers: { desc: 'gainers winners risers movers', asc: 'losers fallers decliners' },
  trend: {
    '': 'grow grew grown improving improve+over increase increased increasing decline declining shrinking trend change changed year+by+year over+time since',
  },
  invested: { '': 'invested bought worth+now worth+today' },
  why: { '': 'why how+come explain reason would+it+take wrong+with holding+back' },
  when: { '': 'when' },
  field: {
    'fee price': 'cost charge',
    price: 'trading trade',
    yield: 'pay paying payer',
    size: 'worth',
    'return_12m,price_vs_200d,rsi': 'momentum technicals',
  },
  size: {
    'size>10bn': 'large+cap',
    'size>200bn': 'mega+cap',
    'size>2bn size<10bn': 'mid+cap',
    'size<2bn': 'small+cap',
  },
  region: { US: 'usa american u.s', EU: 'eu europe european ucits', CH: 'swiss switzerland' },
  type: { stock: 'company companies stonk', crypto: 'altcoin' },
  topic: {
    holdings: 'holding what+in whats+in what+is+in inside made+of contain exposure',
    peers: 'peer competitor rival alternative version similar',
    financials: 'financial+statements balance+sheet accounts',
    figures: 'fundamentals metrics numbers stats details',
    valuation: 'valuation valued fairly+valued bargain',
    events: 'news headline filing happened happening going+on',
    overlap: 'overlap',
    chart: 'chart graph plot',
    history: 'history historically become became',
    market: 'market stock+market sectors',
    regime: 'regime macro economy recession inflation bull+market bear+market bullish+or+bearish yield+curve',
    backtest: 'backtest trust accurate reliable track+record beat+market grades+work',
    record: 'your+calls your+picks your+past+calls',
    watchlist: 'watchlist watch+list wl watching tracking our+list',
    portfolio: 'portfolio my+holdings my+stocks my+positions my+investments my+bags do+i+own diversified am+i+doing',
    improve: 'swap replace improve rebalance get+rid trim',
    grades: 'grades grading methodology work+out calculate calculated provisional criteria',
    help: 'help commands can+you+do who+are+you does+this+work',
  },
  mine: { '': 'my our' },
  action: {
    watch: 'watch track follow add keep+eye+on start+watching start+tracking',
    unwatch: 'unwatch unfollow remove delete take off stop+watching stop+tracking',
    alert:
      'alert set+alert price+alert ping+me notify+me dm+me text+me warn+me let+me+know lmk tell+me+when tell+me+if',
  },
  cannot: {
    options: 'option puts calls strike theta+decay implied+volatility leaps',
    analysts:
      'analyst price+target target+price consensus guidance estimate forward+pe forward+p+e beat+earnings miss+earnings missed+earnings',
    no_data: `insider short+interest ceo employees moat esg sentiment all+time+high ath peg ex+dividend ebitda
      accumulating distributing after+hours premarket`,
    forecast: 'will gonna going+to predict prediction forecast outlook tomorrow next+week next+month next+year',
    advice: 'should shud sell recommend advice time+to good+time too+late average+down',
    outside: 'how+to how+do+i how+can+i how+should+i where+can+i where+do+i where+to tax',
  },
} as const;

export type Kind =
  keyof typeof PHRASES | 'asset' | 'indicator' | 'group' | 'sector' | 'letter' | 'number' | 'period' | 'unknown';

export interface Meaning {
  kind: Kind;
  value: string;
  /** An adjective has a direction: "cheap" is a low fee. */
  order?: Order;
  asset?: Asset;
}

/** No phrase depends on these, so "from its high" and "from the high" are one. */
export const ARTICLE = /^(a|an|the|its|their|'s)$/;

export const keyOf = (text: string): string =>
  text
    .toLowerCase()
    .split(/[\s_+]|(?<=\w)[-&/](?=\w)/)
    .filter((word) => word && !ARTICLE.test(word))
    .join(' ');

const degrees = (word: string): string[] => {
  const stem = word.replace(/e?y$/, 'i').replace(/e$/, '').replace(/^big$/, 'bigg');
  return [word, `${stem}er`, `${stem}est`];
};

/** In a sentence, these aliases are nearly always plain English. */
const PLAIN_ENGLISH = /^(last|close|per|de|er|day|daily|week|weekly|month|monthly|quarter|year|kind|index|holds)$/;

/** A later entry takes the place of an earlier one. */
function gather(): Map<string, Meaning> {
  const known = new Map<string, Meaning>();
  const add = (phrases: Iterable<string>, meaning: Meaning): void => {
    for (const phrase of phrases) if (phrase) known.set(keyOf(phrase), meaning);
  };
  for (const type of ASSET_TYPES)
    for (const { label, name } of fieldsOf(type)) add([label], { kind: 'field', value: name });
  for (const word of ASSET_TYPES.flatMap((type) => [...wordsOf(type).keys()]))
    if (!PLAIN_ENGLISH.test(word)) add([word], { kind: 'field', value: word });
  for (const [value, [much, little]] of Object.entries(ADJECTIVES)) {
    add(much.split(' ').flatMap(degrees), { kind: 'field', value, order: 'desc' });
    add(little.split(' ').filter(Boolean).flatMap(degrees), { kind: 'field', value, order: 'asc' });
  }
  for (const { name, labels, aliases = [] } of ASSET_TYPES)
    add(
      [name, ...labels, ...aliases].filter((word) => word !== 'equity'),
      { kind: 'type', value: name },
    );
  for (const { name } of SCORE_VIEWS) if (name !== 'performance') add([name], { kind: 'topic', value: name });
  for (const { name, names } of groups().values()) add(names, { kind: 'group', value: name });
  for (const [kind, values] of Object.entries(PHRASES))
    for (const [value, phrases] of Object.entries(values)) add(phrases.split(/\s+/), { kind: kind as Kind, value });
  return known;
}

let gathered: Map<string, Meaning> | undefined;

/** Every phrase that the rules know. */
export function vocabulary(): ReadonlyMap<string, Meaning> {
  gathered ??= gather();
  return gathered;
}
