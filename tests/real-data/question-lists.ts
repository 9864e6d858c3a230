// Every question here is model-written, and what each should get is model-labelled.

/** Members' questions, each with the assets that its card may be about and the text that holds the answer. */
export const ANSWERED = [
  ['is nvidia any good?', 'NVDA', /NVDA: A\+[\s\S]*return on equity/],
  ['VOO or VTI for the long run?', 'VOO VTI', /VOO and VTI tie/],
  ['is there a cheaper version of SPY?', '', /Lowest expense ratio first[\s\S]*SPYM .* 0\.02%/],
  ['is VWCE accumulating or distributing?', 'IE00BK5BQT80', /FTSE All-World UCITS ETF \(USD\) Accumulating/],
  ['is TQQQ ok to hold long term?', 'TQQQ', /TQQQ: D[\s\S]*leveraged/],
  ['thoughts on 60% VTI, 30% VXUS, 10% BND?', 'BND VTI VXUS', /mix averages a score of \d+\.\d and a fee of 0\.036%/],
  ["what's Palantir's revenue growth rate?", 'PLTR', /revenue growth: \d+(\.\d)?%/],
  ["is Uber's free cash flow improving year by year?", 'UBER', /FCF[\s\S]*2025-12 .*\n2024-12 .*\n2023-12/],
  ["how's AAPL's momentum?", 'AAPL', /12-month return: \d.*200-day average: \d.*RSI: \d/],
  ['do A+ stocks actually beat the market?', '', /A\+ stocks showed no clear edge/],
  ['how did Apple do over the last 3 months?', 'AAPL', /3 months +[+-]\d/],
  ["what's MSFT trading at?", 'MSFT', /Microsoft · \$483\.24/],
  ['biggest gainers this week?', '', /Highest 1-week return first[\s\S]*\+\d+\.\d%/],
  ['best dividend stocks yielding over 3%', '', /Best grade first[\s\S]*Yield[\s\S]*yield>3%/],
  ['which has the lower P/E, Google or Meta?', 'GOOGL META', /GOOGL · P\/E: \d.*\nMETA · P\/E: \d/],
  ['is Costco overvalued?', 'COST', /Median[\s\S]*P\/E +[\d.]+ +[\d.]+/],
  ['NVDA vs AMD performance year to date', 'AMD NVDA', /This year[\s\S]*NVDA .*[+-]\d.*%\nAMD .*[+-]\d/],
  ['why did NVDA lose its A+ in March?', 'NVDA', /2026-03-\d\d: lost.*\n• Price against its 200-day average/],
  ['how do you work out the grades?', '', /fundamental 35%, technical 20%/],
  ['what are the worst rated stocks?', '', /Lowest score first[\s\S]* F \d/],
  ['bitcoin or ethereum?', 'BTC ETH', /BTC leads/],
  ['which coins are A+?', '', /1 coin has A\+ status[\s\S]*BTC/],
  ['what should I swap out of my portfolio?', '', /INTC F [\d.]+ → [A-Z]+ [AB]/],
  ['anything change on our watchlist this week?', '', /No change of A\+ status in the last 7 days/],
] as const;

/** The rest of those questions, for which the data has no answer, with the text that says so. */
export const DECLINED = [
  ['did Micron beat earnings last quarter?', 'MU', /cannot say whether a company beat them[\s\S]*Revenue/],
  ['why is UNH down today?', 'UNH', /no news, so it cannot say why a price moved[\s\S]*on the day/],
  ['ping me if BTC drops below 90k', 'BTC', /cannot set price alerts/],
  ['what are the top holdings of SCHD?', 'SCHD', /The source has no holdings of SCHD/],
  ['SCHD vs JEPI, which pays more?', 'JEPI SCHD', /JEPI · Dividend yield: unknown/],
  ['what does Palantir actually do?', 'PLTR', /Industry: .*Software/],
] as const;

/** Further questions, with the command that each means. After `?` stands the first choice that Aplus should offer instead. */
export const READINGS = `
hows tesla lookin => /score TSLA
thoughts on pltr? => /score PLTR
is amd a buy rn => /score AMD
wat do u think abt ko => /score KO
is COST a good stock => /score COST
is cost a good buy => ? /score COST
is Target a buy? => /score TGT
thoughts on target => ? /score TGT
target vs walmart => /compare TGT WMT
is NOW a buy? => /score NOW
should I buy NVDA NOW? => /score NVDA
is F a buy? => /score F
why is Tesla only a D? => /score TSLA view=why
why is intel F => /score INTC view=why
is AAPL above its 200 day MA? => /score AAPL
is V or MA better => /compare V MA
thoughts on T and VZ => /compare T VZ
what's the dividend on O? => /score O
news on Intel => /score INTC view=performance
Any News On Intel? => /score INTC view=performance
whats the price target for apple => /score AAPL
does apple have a moat => /score AAPL
IS APPLE A GOOD BUY => /score AAPL
Is Best Buy any good? => /score BBY
what's the best buy right now => /discover
is nvidea any good => ? /score NVDA
microsft vs apple => ? /compare AAPL MSFT
gold vs bitcoin => ? /compare BTC GLD
is rivian a good stock => ? /discover
whats nvdas market cap => /score NVDA
whats coca cola's dividend yeild => /score KO
how much does it cost to own VOO => /score VOO
is doge a scam => /score DOGE
is BRK.B good => /score BRK.B
will bitcoin hit 200k => /score BTC
alert me when tsla hits 500 => /score TSLA view=performance
eth or sol => /compare ETH SOL
mcdonald's or starbucks => /compare MCD SBUX
which is safer, jnj or pg => /compare JNJ PG
qqq vs spy last 5 years => /compare QQQ SPY period=5y
compare nvda and amd returns => /compare NVDA AMD period=1y
how much do QQQ and VOO overlap? => /compare QQQ VOO
whats in qqq => /score QQQ view=holdings
does schd hold apple => /score SCHD view=holdings
how much of VTI is tech? => /score VTI view=holdings
how much debt does boeing have => /score BA view=financials
when does nvidia report earnings => /score NVDA view=financials
how much is Meta spending on capex? => /score META view=financials
is amd overhyped or undervalued => /score AMD view=peers
who are AMD's competitors => /score AMD view=peers
how has btc done this year => /score BTC view=performance period=ytd
has apple beaten the s&p over 5 years => /score AAPL view=performance period=5y
how did the s&p 500 do this year => /score VOO view=performance period=ytd
what would it take for Apple to be A+? => /score AAPL view=why
when did google become A+ => /history GOOGL details=true
what grade did meta have in march 2024 => /score META as_of=2024-03-31
cheapest s&p 500 etf => /discover etf name="s&p 500" sort=fee order=asc
low fee dividend etfs => /discover etf name=dividend sort=fee order=asc
cheap UCITS funds over 5 billion => /discover etf size>5b region=EU sort=fee order=asc
stocks with pe under 15 and yield above 4% => /discover stock pe<15 yield>4%
stocks growing revenue over 20% a year => /discover stock growth>20%
any good semiconductor stocks? => /discover stock sector=semiconductor sort=score
which bank has the best ROE? => /discover stock sector=bank sort=roe
highest yielding reits => /discover stock sector=reits sort=yield
worst performing coins this month => /discover crypto sort=return_1m order=asc
best crypto to buy rn => /discover crypto
are we in a bear market => /regime
is it a good time to buy stocks => /regime
what does A+ mean => /help grades
what does a D grade mean => /help grades
how are etfs graded => /help etf
can i trust these grades => /backtest
should I add NVDA to the watchlist? => ? /watch add NVDA
pls add COST to watchlist => /watch add COST
whats on the watchlist => /watch list
take costco off the watch list => /watch remove COST
hows my portfolo doing => ? /portfolio show
how diversified am I? => ? /portfolio show
whats the weather => ? /discover
`
  .trim()
  .split('\n')
  .map((line) => line.split(' => '));
