// Every question here is model-written, and what each should get is model-labelled.

/** Members' questions, each with the assets that its card may be about and what its first line must hold. */
export const ANSWERED = [
  ['is nvidia any good?', 'NVDA', /NVDA.* A\+/],
  ['VOO or VTI for the long run?', 'VOO VTI', /VOO and VTI tie/],
  ['is there a cheaper version of SPY?', '', /SPYM has the lowest expense ratio.* 0\.02%/],
  ['is TQQQ ok to hold long term?', 'TQQQ', /TQQQ is graded D/],
  ['thoughts on 60% VTI, 30% VXUS, 10% BND?', 'BND VTI VXUS', /mix averages a score of \d+\.\d and a fee of 0\.036%/],
  ["what's Palantir's revenue growth rate?", 'PLTR', /revenue growth is \d+(\.\d)?%/],
  ["is Uber's free cash flow improving year by year?", 'UBER', /free cash flow rose/],
  ["how's AAPL's momentum?", 'AAPL', /12-month return is \d.*200-day average is \d.*RSI is \d/],
  ['do A+ stocks actually beat the market?', '', /A\+ stocks showed no clear edge/],
  ['how did Apple do over the last 3 months?', 'AAPL', /3-month return is [+-]\d/],
  ["what's MSFT trading at?", 'MSFT', /price is \$483\.24/],
  ['biggest gainers this week?', '', /highest 1-week return.*\+\d+(\.\d)?%/],
  ['best dividend stocks yielding over 3%', '', /highest score.*dividend yield over 3%/],
  ['which has the lower P/E, Google or Meta?', 'GOOGL META', /GOOGL\) has the lower P\/E: \d.*Meta/],
  ['is Costco overvalued?', 'COST', /P\/E (is|of) \d.*median/],
  ['NVDA vs AMD performance year to date', 'AMD NVDA', /AMD has the higher year-to-date return: \+\d/],
  ['why did NVDA lose its A+ in March?', 'NVDA', /lost A\+ on 2026-03-\d\d \(price against its 200-day average/],
  ['how do you work out the grades?', '', /fundamental 35%, technical 20%/],
  ['what are the worst rated stocks?', '', /lowest score.* F \d/],
  ['bitcoin or ethereum?', 'BTC ETH', /BTC leads/],
  ['which coins are A+?', '', /1 coin has A\+ status: BTC/],
  ['what should I swap out of my portfolio?', '', /No like-for-like A\+ replacement/],
  ['anything change on our watchlist this week?', '', /No change of A\+ status in the last 7 days/],
  ['ping me if BTC drops below 90k', '', /Alert set: BTC price<90k/],
  ['what does Palantir actually do?', 'PLTR', /industry is .*Software/],
] as const;

/** The rest of those questions, for which the data has no answer, with the text that says so. */
export const DECLINED = [
  ['is VWCE accumulating or distributing?', 'IE00BK5BQT80', /no data on that.*FTSE All-World/],
  ['did Micron beat earnings last quarter?', 'MU', /cannot say whether a company beat them/],
  ['why is UNH down today?', 'UNH', /cannot say why a price moved.*on the day/],
  ['what are the top holdings of SCHD?', 'SCHD', /The source has no holdings of SCHD/],
  ['SCHD vs JEPI, which pays more?', 'JEPI SCHD', /JEPI's dividend yield is unknown/],
] as const;

/** Of the questions as typed, those that get a first line. The others are asked back or refused. */
export const AS_TYPED = {
  'yo is pltr cooked': /PLTR is graded B-/,
  'is voo and chill still the move': /VOO is graded A\+/,
  'msft p/e and also whats the fee on vti': /P\/E is 26\.9.*expense ratio is 0\.03%/,
  'any good stocks under $10': /No stock matches: price under 10/,
  'im down 40% on intel should i average down': /no advice.*INTC/,
  'what is a pe ratio': /price over a year's earnings/,
  'mag 7 ranked': /NVDA\) has the highest score/,
  'how did spy do in 2022': /-18\.2%/,
  'which is less risky': /VOO has the lower volatility/,
  "how's the market looking today": /S&P 500: 7,674/,
  'best tech stocks except nvidia': /FTNT.*besides NVDA/,
  'ping me when eth hits 5k': /Alert set: ETH price>=5k/,
  'what about amd': /AMD is graded B-/,
};

/** Further questions, with the command that each means. After `?` stands the first choice that Aplus should offer instead. */
export const READINGS = `
best stocks excluding tech => /discover stock sector!=tech sort=score
etfs without bonds => /discover etf sector!=bonds sort=score
growth above -5% => /discover growth>-5% sort=score
uk dividend stocks => ?
What does a high theta mean for an option position? => ?
Should I pay more than 20% down on a home? => ?
is apple bigger than microsoft => /compare AAPL MSFT fields=size
who spends the most on capex, Amazon, Meta or Google? => /compare AMZN META GOOGL fields=capex
$10k in VOO five years ago => /score VOO fields=10000*(1+return_5y)
how far is AMD from its high => /score AMD fields=from_high
Netflix's revenue in 2019 => /score NFLX fields=revenue[2019]
best s&p 500 stocks => /discover stock name="S&P 500" sort=score
10 year yield => /price "10 year yield"
is amazon not profitable => ? /score AMZN
who owns apple => ?
largest companies by revenue => /discover stock sort=revenue
stocks down more than 30% from their high => /discover stock from_high<-30% sort=score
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
is AAPL above its 200 day MA? => /score AAPL fields=price_vs_200d
is V or MA better => /compare V MA
thoughts on T and VZ => /compare T VZ
what's the dividend on O? => /score O fields=dividend_yield
news on Intel => /score INTC view=events
Any News On Intel? => /score INTC view=events
whats the price target for apple => /score AAPL
does apple have a moat => /score AAPL
IS APPLE A GOOD BUY => /score AAPL
Is Best Buy any good? => /score BBY
what's the best buy right now => /discover
is nvidea any good => ? /score NVDA
microsft vs apple => ? /compare MSFT AAPL
gold vs bitcoin => /compare GLD BTC
is rivian a good stock => ?
whats nvdas market cap => /score NVDA fields=market_cap
whats coca cola's dividend yeild => /score KO fields=dividend_yield
how much does it cost to own VOO => /score VOO fields=fee
is doge a scam => /score DOGE
is BRK.B good => /score BRK.B
will bitcoin hit 200k => /score BTC
eth or sol => /compare ETH SOL
mcdonald's or starbucks => /compare MCD SBUX
which is safer, jnj or pg => /compare JNJ PG fields=volatility
qqq vs spy last 5 years => /compare QQQ SPY period=5y fields=return_5y
compare nvda and amd returns => /compare NVDA AMD period=1y fields=return_1y
how much do QQQ and VOO overlap? => /compare QQQ VOO
whats in qqq => /score QQQ view=holdings
does schd hold apple => /score SCHD view=holdings
how much of VTI is tech? => /score VTI view=holdings
how much debt does boeing have => /score BA fields=total_debt,debt_to_equity
when does nvidia report earnings => /score NVDA fields=next_earnings
how much is Meta spending on capex? => /score META fields=capex
is amd overhyped or undervalued => /score AMD view=valuation
who are AMD's competitors => /score AMD view=peers
how has btc done this year => /score BTC view=performance period=ytd fields=return_ytd
has apple beaten the s&p over 5 years => /compare AAPL VOO period=5y fields=return_5y
how did the s&p 500 do this year => /score VOO view=performance period=ytd fields=return_ytd
what would it take for Apple to be A+? => /score AAPL view=why
when did google become A+ => /history GOOGL
what grade did meta have in march 2024 => /score META as_of=2024-03-31
cheapest s&p 500 etf => /discover etf name="s&p 500" sort=fee order=asc
low fee dividend etfs => /discover etf name=dividend sort=fee order=asc
cheap UCITS funds over 5 billion => /discover etf size>5billion region=EU sort=fee order=asc
stocks with pe under 15 and yield above 4% => /discover stock pe<15 yield>4% sort=score
stocks growing revenue over 20% a year => /discover stock revenue_growth>20% sort=score
any good semiconductor stocks? => /discover stock sector=semiconductor sort=score
which bank has the best ROE? => /discover stock sector=bank sort=roe
highest yielding reits => /discover stock sector=reits sort=dividend_yield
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
whats the weather => ?
`
  .trim()
  .split('\n')
  .map((line) => line.split(' => '));
