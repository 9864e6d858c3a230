const setOf = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

/** Words that say what a company does, which people leave off its name. */
const TRADE_WORDS = setOf(`
  air airlines lines automotive bank beauty beverage brands capital communications digital electric electronics energy
  enterprise enterprises entertainment financial foods global health healthcare industries international laboratories
  labs management markets materials motor motors network networks petroleum pharmaceuticals platforms properties
  protocol realty resorts resources sciences semiconductor semiconductors services solutions stores systems technologies
  technology therapeutics trust us worldwide`);

/** Words that are common in longer names, so that one beside another word may be a part of a name that is not known. */
const NAME_WORDS = setOf(`
  advanced america american analog applied arch auto automatic bear best big bio blue bond bonds boston bull business
  buy care cash charter church cincinnati citizens city classic coin comfort consolidated core credit crown data dividend
  dollar east edge electronic equity expand extra fair federal fidelity fifth first food free fund gas general genuine
  globe gold green growth home host illinois income index interactive internet invitation iron lab land life live market
  micro mid mobile money national new north northern norwegian of oil old one open packaging palo plus power principal
  public quest real red regions republic royal silver smart solar south southern space star state steel stock storage sun super
  take tech texas token total tractor trade union united universal value waste water west western world`);

/** Words of talk and of the trade that are also tickers or names. */
const SMALL_TALK = setOf(`
  a about add again ago ai all also am an and any api app apr apy are as ask at ath bad ball be been beta block booking
  both btw but by bye call can cap car carrier cat ceo cfo cheap coherent cool cost cpi cut dash day dca dd deck did dip do doc
  does done dot dow down dte duke eg eod eps es etc etf etfs eu eur ev ever everest eye far fast fcf fed few fine fix flex flow
  fomc fomo for from fun fx fyi gain gap gbp gdp gen get gm go good got graph great had has have he hello help her here
  hey hi high him his hmm hodl hold hood hope hot how ice idea idk if immutable imo in info ip ipo ir ira irs is it its
  job just key keys know last less let like limit link list lite lmao lol long look loss lot love low luck make man mantle many marathon
  max may me met monster more most move much must my nah nav near need news next nice no nope not note now nyse of off oh ok okay
  omg on only op optimism or otc our out over own pay pe peg plan play please pls pm post ppl price progressive ps put
  puts rate reit render rise risk roa roe roi rsi run safe save say sec see sell send share she short so some soon
  square chase stacks start stay stellar stop sure talk tap target tax tbh team tell ten test than thank thanks that the
  them then they this thx time tip to today too top true try ttm two ty uk up usa usd use very vs wait want was watch
  waters way we week well were what when who why will win wish with work wow wtf yeah year yep yes yet yo yolo you your
  yoy ytd yum`);

export const isTradeWord = (word: string): boolean => TRADE_WORDS.has(word);

export const isNameWord = (word: string): boolean =>
  NAME_WORDS.has(word.toLowerCase()) || TRADE_WORDS.has(word.toLowerCase());

/** Whether a word is likelier to be English, or jargon, than an asset. */
export const isEveryday = (word: string): boolean => SMALL_TALK.has(word.toLowerCase()) || isNameWord(word);
