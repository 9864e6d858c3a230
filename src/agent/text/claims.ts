// What the model may not say in its own words. Digits, symbols and letter grades are the same in every language. The
// other rules read English, and the commonest forms of a few more languages.

export interface ClaimRule {
  /** Completes "Do not type …". */
  what: string;
  pattern: RegExp;
  /** It claims nothing inside a question or a disclaimer, such as "I cannot say whether to buy". */
  deniable?: boolean;
  /** It claims nothing unless its clause is about an asset or the market. */
  needsSubject?: boolean;
}

/** Any of the alternatives, as whole words in any script. */
const anyOf = (...alternatives: string[]): RegExp =>
  new RegExp(`(?<![\\p{L}-])(?:${alternatives.join('|')})(?![\\p{L}-])`, 'iu');

const SMALL_NUMBER = 'zero|one|two|three|four|five|six|seven|eight|nine|ten';
const LARGE_NUMBER =
  'eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty(?:-\\w+)?|hundred|thousand';

const FIGURE_WORDS = anyOf(
  LARGE_NUMBER,
  `(?:${SMALL_NUMBER})[ -](?:points?|times|fold|out of|dollars?|euros?|cents?|basis)`,
  `(?:ratio|P/E|beta|equity|score) (?:of|is) (?:about |around |only |just )?(?:${SMALL_NUMBER})(?! of)`,
  'per ?cent\\p{L}*|pro[zc]ent\\p{L}*|pour ?cent|por ?cien?to|por ?cento|процент\\p{L}*',
  '(?:m|b|tr)ill?(?:ion|ón|on|iard|hõ|hão)\\p{L}*|(?:милли|трилли)\\p{L}+',
  'twice|(?:doubl|tripl|quadrupl)(?:e|es|ed|ing)|halved|\\p{L}+fold|half (?:of )?(?:its|their|as)|an? (?:third|quarter|fifth|tenth) of|(?:double|triple|single)-digit',
  '(?:no|zero|without(?: any)?) (?:net )?(?:debt|borrowings|fees?|dividends?|profits?|revenue)(?! (?:data|figure|yield|is|was))|debt-free|keine Schulden|schuldenfrei|sin deuda|sans dette',
);

const STATUS_WORDS = anyOf(
  'provisional(?:ly)?|firm (?:grade|rating)|(?:grade|rating) is (?:firm|final|confirmed)|(?:up|down)graded|(?:passes|meets|fails) (?:all|every)',
  '(?:top|highest|best|perfect|failing|lowest)[ -](?:possible )?(?:grades?|graded|rated|rating|marks|status)',
  '(?:bull|bear|sideways) (?:market|regime|phase|territory)|market is (?:bullish|bearish)|Bullenmarkt|Bärenmarkt|Bestnote',
);

const DONE =
  'added|removed|set|put|created|saved|deleted|changed|updated|placed|bought|sold|taken|started|stopped|scheduled|enabled|paused|imported';
const TELL = 'ping|alert|notify|remind|message|let you know|tell you|warn|watch|track|monitor|keep|add|remove|send|set';

const ACTION_WORDS = anyOf(
  `(?:I|we)(?:'ve| have)?(?: just| now| also| already)? (?:${DONE})`,
  `(?:I|we)(?:'ll| will|'m going to)(?: now| also)? (?:${TELL})`,
  `(?:I'm|I am|we're|we are|now|no longer|being)(?: now)? (?:watch|track|monitor|follow)(?:ing|ed)`,
  `(?:you|channel)(?:'ll| will)(?: now)? (?:get|hear|receive|be (?:told|notified|alerted|pinged))`,
  `(?:been|was|were|is|are|now|successfully) (?:now )?(?:added|removed|saved|deleted|created|paused)|(?:has|have) (?:now )?been (?:${DONE})`,
  `(?:alerts?|reminder|criteria|digest) (?:is |are |has been |have been )?(?:now )?(?:set|active|on|created|enabled|updated|changed)(?! up by)`,
  `(?<=^\\s*)(?:done|added|removed|saved|all set|consider it done)`,
  `(?:(?:is|are|'s|'re)(?: now| no longer| already| back| not)?|now) (?:on|in|off) (?:the|your|our|this)[\\p{L}' ]{0,12} ?(?:watch ?)?list`,
  '(?:added|removed) \\p{L}+ (?:to|from)',
  'hinzugefügt|(?:jetzt|nun) auf (?:der|deiner|Ihrer|eurer)|(?:añadid|agregad|adicionad)[oa]s?|añadí|agregué|ajoutée?s?|aggiunt[oa]|добавлен\\p{L}*|добавил\\p{L}*',
);

const TRADE =
  'buy|sell|hold|invest|avoid|dump|short|accumulate|own|load up|go with|stick with|stay away|steer clear|get (?:in|out)|put your|take profits?|pick|choose|swap|switch|trim';
const MOVE =
  'rise|fall|rally|climb|drop|soar|surge|crash|gain|grow|recover|rebound|outperform|underperform|beat|go (?:up|down|higher|lower)|do well|reach|hit|rising|falling|climbing|growing|going|lose value|pay off|make you';

const ADVICE_WORDS = anyOf(
  `(?<=^\\s*(?:so |just |definitely |don't |do not |never )?)(?:${TRADE}|consider (?:buy|sell|add|hold|swapp|switch|trimm)ing)`,
  `(?:should|ought to|must|had better|want to|need to|wise to|time to|best to|better to|better off|I'd|I would|we'd)(?: \\p{L}+ly| not)? (?:${TRADE}|keep|consider|add more)`,
  "(?:I|we)(?:'d| would)?(?: \\p{L}+ly)? (?:recommend|advise|suggest (?:buy|sell|hold|avoid)ing)|my (?:pick|choice|advice)",
  '(?:a|strong|clear|good|screaming|solid) (?:buy|sell|hold)|worth (?:buying|owning|holding|adding|considering|picking up|your money)|belongs in (?:your|every|any)|buying opportunity|no-brainer|must-(?:own|have|buy)',
  "(?:good|great|safe|solid|smart|sound|sure|bad|poor|best|better|excellent|ideal|perfect)(?: long-term)? (?:investment|bet|pick|choice|entry|addition|holding|hold|buy|(?:stock|fund|coin|one) to (?:own|buy|hold)|for (?:you|your))|can't (?:go wrong|lose)",
  "(?:is|are|'s)(?: \\p{L}+ly| very)? safe|risk-free|guaranteed|(?:under|over)valued|a bargain|a steal",
  `(?:will|'ll|going to|(?:sure|bound|set|likely|poised|expected|about|certain) to|should)(?: \\p{L}+ly| soon| keep| continue to| not)* (?:${MOVE})`,
  '(?:I|we) (?:expect|predict)|expect (?:it|the|more|further)|upside|to the moon|head(?:ed|ing) (?:higher|lower|up|down|to|for)|(?:due|poised|primed|set) for|room to run|goes higher|analysts (?:say|expect|rate|have|see|are)',
  'sollte\\p{L}* [^.]{0,40}(?:ver)?kaufen|ein(?:en)? (?:klare[rn] )?Kauf|wird [^.]{0,30}(?:steigen|fallen)|(?:deberías?|recomiendo) (?:comprar|vender)|subirá|(?:devriez|devrais) (?:acheter|vendre)|achetez',
);

const RANKING_WORDS = anyOf(
  '(?:high|low|cheap|dear|larg|bigg|small|fast|slow|strong|weak|saf|riski|prici)e(?:r|st)(?! (?:weakness|drag|strength|holdings?|risk|concern|difference|gap|reason|factor|positions?|part|point|spot|issue|problem))',
  'better|worse|(?:the )?(?:best|worst) (?:year|return|performer|performance|score|margin|growth)|ahead of|beats?|(?:out|under)perform\\p{L}*|trails|lags',
  '(?:pays?|yields?|charges?|costs?|earns?|returned|scores?|owes?) (?:\\p{L}+ )?(?:more|less|the most|the least)|(?:more|less|most|least) (?:expensive|profitable|volatile|debt|indebted|risky)',
  "rose|fell|risen|fallen|gained|dropped|climbed|rallied|(?:is|are|was|were|'s) (?:up|down)(?! to you)|(?:above|below) (?:its|their|the sector)",
);

export const CLAIM_RULES: readonly ClaimRule[] = [
  { what: 'a figure or date', pattern: /\S*[\p{N}%‰]\S*|百分之|パーセント|퍼센트|[万亿億兆]/u },
  { what: 'a figure in words', pattern: FIGURE_WORDS },
  { what: 'a status', pattern: STATUS_WORDS },
  { what: 'that something was or will be done', pattern: ACTION_WORDS, deniable: true },
  { what: 'advice or a forecast', pattern: ADVICE_WORDS, deniable: true },
  { what: 'a comparison or a price move', pattern: RANKING_WORDS, deniable: true, needsSubject: true },
];

/** From here to the end of its clause, the model says what it does not know or do. */
export const DISCLAIMER = anyOf(
  "(?:I|we|Aplus)(?: \\p{L}+)? (?:can't|cannot|can not|couldn't|don't|do not|doesn't|does not|won't|didn't|did not|haven't|have no|has no|am not|am unable)(?! (?:think|doubt|recommend \\p{L}+ enough|see why))",
  "I'm (?:not|unable)|whether|(?:not|isn't|no|never) (?:an? )?(?:\\p{L}+ )?(?:advice|forecast|recommendation|prediction|promise|guarantee|signal)",
  "says nothing|(?:doesn't|does not|don't|do not|can't|cannot) (?:say|tell|mean|predict|show|make)|nothing (?:was|has been)|if you",
  'kann (?:\\p{L}+ )?(?:nicht|keine?n?)|no puedo|ne peux pas|non posso|não posso',
);

/** Terms whose digits or letters claim nothing about any asset. */
export const TERMS: readonly RegExp[] = [
  /\bS&P(?: ?500)?|\bNasdaq[ -]100\b|\bRussell [123]000\b|\b(?:P\/[EBS]|D\/E|N\/A|R&D|M&A|U\.[SK]|Class [A-C])\b|\bT-(?=bill|bond|note)|\b[Ll]ayer[ -][12]\b|\b24\/7\b|\bWeb3\b|\b401\(?k\)?/g,
  /\b(?:(?:50|90|200)-day|52-week|(?:3|12)-month|(?:2|10)-year|top[ -]10|10-[KQ])\b|(?<=\b(?:last|past) )(?:\d\d?|twelve) (?:days|weeks|months|years)\b|^\d{1,2}[.)] /gim,
  // "A+" as the name of the status, where no asset is said to have it.
  /\b(?:gains? or loses?|loses? or (?:re)?gains?|changes? (?:in|of|to)) (?:its |their |the )?A\+|\bA\+(?= status changes)|\bA\+ (?:down )?to F\b|(?<=^|[.!?] )(?:An )?A\+(?: status| grade)?(?= (?:means|is not|isn't|does not|doesn't|says))/g,
];

/** Capitals that analysts write and that are not meant as tickers. */
export const ABBREVIATIONS: ReadonlySet<string> = new Set(
  `I AI API APY AUM CAGR CEO CFO CH CHF CPI DCF DEFI DM EBIT EBITDA ECB EM EPS ESG ETF ETN ETP EU EUR EV FCF FED FOMC FX FY GAAP
   GBP GDP GPU IPO IRA ISIN IT KID KIID MACD NASDAQ NAV NFT NYSE OK PE PEG REIT ROA ROE ROI ROIC RSI SEC SMA TER TTM UCITS UK US
   USA USD UTC VIX YOY YTD FTSE MSCI BCE BIP BPA EE UU EEUU EUA EZB IA KBV KGV KI PER PIB UE`.split(/\s+/),
);
