import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { file, held, read } from './reading.ts';

describe('a list of transactions', () => {
  it.each([
    [
      'German words, newest first',
      'DE0007164600 7.5',
      file`
      Datum;Typ;Wertpapier;ISIN;Stück;Kurs;Betrag
      14.03.2026;Verkauf;SAP;DE0007164600;5;210,00;1.050,00
      01.03.2026;Dividende;SAP;DE0007164600;;;22,00
      02.02.2026;Sparplan;SAP;DE0007164600;2,5;200,00;-500,00
      13.01.2026;Kauf;SAP;DE0007164600;10;190,00;-1.900,00`,
    ],
    [
      'Swedish words and signs',
      'SE0000115446 60',
      file`
      Datum;Konto;Typ av transaktion;Värdepapper/beskrivning;Antal;Kurs;Belopp;Valuta;ISIN
      2026-04-10;ISK;Utdelning;Volvo B;60;7;420;SEK;SE0000115446
      2026-03-01;ISK;Sälj;Volvo B;-40;250,5;10020;SEK;SE0000115446
      2026-01-05;ISK;Köp;Volvo B;100;240;-24000;SEK;SE0000115446
      2026-01-02;ISK;Insättning;Överföring;-;-;30000;SEK;-`,
    ],
    [
      'words under an unknown heading',
      'KO 6',
      'Kiedy,Co,Symbol,Ilość\n2026-01-05,Kupno,KO,9\n2026-02-05,Sprzedaż,KO,3',
    ],
    ['words and no dates', 'KO 6', 'Was,Symbol,Anzahl\nVerkauf,KO,3\nKauf,KO,9'],
    ['letters for sides', 'KO 2', 'Date,Side,Symbol,Qty\n2026-01-05,B,KO,3\n2026-01-06,S,KO,1'],
    [
      'signs and no words',
      'US1912161007 6',
      file`
      Datum,Tijd,Product,ISIN,Beurs,Aantal,Koers,,Waarde,,Order ID
      20-03-2026,15:40,COCA-COLA,US1912161007,NSY,-4,"70,10",USD,"250,00",EUR,b
      20-01-2026,15:40,COCA-COLA,US1912161007,NSY,10,"60,10",USD,"-550,00",EUR,a`,
    ],
    [
      "the fund's name in the action",
      'SCHD 6.1; FXAIX 2',
      file`
      Run Date,Action,Symbol,Description,Type,Quantity,Price ($),Amount ($),Settlement Date
      03/30/2026,YOU SOLD SCHWAB US DIVIDEND EQUITY (SCHD) (Cash),SCHD,SCHWAB US DIVIDEND EQUITY,Cash,-4,30,120,03/31/2026
      03/25/2026,REINVESTMENT SCHWAB US DIVIDEND EQUITY (SCHD) (Cash),SCHD,SCHWAB US DIVIDEND EQUITY,Cash,0.1,30,-3,
      03/25/2026,DIVIDEND RECEIVED SCHWAB US DIVIDEND EQUITY (SCHD),SCHD,SCHWAB US DIVIDEND EQUITY,Cash,0.000,,3,
      01/05/2026,YOU BOUGHT SCHWAB US DIVIDEND EQUITY (SCHD) (Cash),SCHD,SCHWAB US DIVIDEND EQUITY,Cash,10,28,-280,01/06/2026
      01/05/2026,YOU BOUGHT FIDELITY 500 INDEX (FXAIX) (Cash),FXAIX,FIDELITY 500 INDEX,Cash,2,200,-400,01/06/2026`,
    ],
    [
      'orders that were cancelled or filled in part',
      'KO 7',
      file`
      Symbol,Side,Status,Filled,Total Qty,Avg Price,Filled Time
      KO,Buy,Cancelled,2,10,61,02/11/2026 11:00:01 EST
      PEP,Buy,Failed,0,10,,
      KO,Buy,Filled,5,5,60,02/10/2026 11:00:01 EST`,
    ],
    [
      'a status and no filled quantity',
      'KO 5; PEP?',
      file`
      date;status;type;symbol;shares
      2026-01-05;Executed;Buy;KO;5
      2026-01-06;Storniert;Buy;KO;50
      2026-01-07;Partially filled;Buy;PEP;8`,
    ],
    [
      'an option under the ticker of its share',
      'KO 5',
      file`
      Activity Date,Instrument,Description,Trans Code,Quantity,Price,Amount
      3/20/2026,KO,Option Expiration for KO 3/20/2026 Put $55.00,OEXP,1S,,
      2/3/2026,KO,KO 3/20/2026 Put $55.00,STO,1,$1.00,$100.00
      2/2/2026,KO,Coca-Cola,Buy,5,$60.00,($300.00)`,
    ],
    [
      'units only in a comment',
      'KO 3.5',
      file`
      ID;Type;Time;Symbol;Comment;Amount
      3;Sprzedaż akcji/ETF;08.01.2026 10:00:00;KO.US;CLOSE BUY 1/4 @ 71.00;71
      2;Zakup akcji/ETF;06.01.2026 10:00:01;KO.US;OPEN BUY 0.5/4.5 @ 70.00;-35
      2;Zakup akcji/ETF;06.01.2026 10:00:01;KO.US;OPEN BUY 0.5/4.5 @ 70.00;-35
      1;Zakup akcji/ETF;06.01.2026 10:00:00;KO.US;OPEN BUY 4/4.5 @ 70.00;-280`,
    ],
    [
      "a ledger with fees and an exchange's own codes",
      'BTC 0.39; DOT 10.1',
      file`
      txid,time,type,subtype,asset,amount,fee,balance
      a,2026-01-02 10:00:00,deposit,,ZEUR,900,0,900
      b,2026-01-02 11:00:00,trade,,XXBT,0.5,0,0.5
      ,2026-01-03 09:00:00,withdrawal,,XXBT,-0.1,0.01,
      c,2026-01-03 09:05:00,withdrawal,,XXBT,-0.1,0.01,0.39
      d,2026-01-04 09:00:00,receive,,DOT,10,0,10
      e,2026-01-05 09:00:00,transfer,spottostaking,DOT,-10,0,0
      f,2026-01-05 09:00:09,transfer,stakingfromspot,DOT.S,10,0,10
      g,2026-01-12 09:00:00,staking,,DOT.S,0.1,0,10.1`,
    ],
    [
      'a ledger of changes',
      'BTC 0.0099; USDT 100',
      file`
      UTC_Time,Account,Operation,Coin,Change
      2026-01-03 10:00:00,Spot,Transaction Buy,BTC,0.01
      2026-01-03 10:00:00,Spot,Transaction Fee,BTC,-0.0001
      2026-01-03 10:00:00,Spot,Transaction Spend,USDT,-900
      2026-01-02 10:00:00,Spot,Deposit,USDT,1000
      2026-01-04 10:00:00,Spot,Simple Earn Flexible Subscription,USDT,-100`,
    ],
    [
      'pairs, with the fee in a coin',
      'ETH 2.998; BTC 0.4',
      file`
      Date(UTC),Pair,Side,Price,Executed,Amount,Fee
      2026-01-03 10:00:00,ETHBTC,BUY,0.05,2ETH,0.1BTC,0.002ETH
      2026-01-02 10:00:00,BTCEUR,BUY,80000,0.5BTC,40000EUR,4EUR
      2026-01-01 10:00:00,ETHEUR,BUY,3000,1ETH,3000EUR,1EUR`,
    ],
    [
      'pairs with a volume',
      'BTC 0.3',
      file`
      txid,pair,time,type,ordertype,price,cost,fee,vol
      a,XXBTZEUR,2026-01-02 10:00:00,buy,limit,80000,40000,4,0.5
      b,XXBTZEUR,2026-01-09 10:00:00,sell,market,81000,16200,2,0.2`,
    ],
    [
      'a conversion on one row, and one on two',
      'BTC 0.7; ETH 4; STX 900',
      file`
      Timestamp,Transaction Type,Asset,Quantity Transacted,Notes
      2026-01-02 10:00:00 UTC,Buy,BTC,1,Bought 1 BTC for 80000 EUR
      2026-01-03 10:00:00 UTC,Convert,BTC,0.2,Converted 0.2 BTC to 4 ETH
      2026-01-04 10:00:00 UTC,Convert,BTC,-0.1,Converted 0.1 BTC to 900 STX
      2026-01-04 10:00:00 UTC,Convert,STX,900,Converted 0.1 BTC to 900 STX`,
    ],
    [
      'what was sent and received',
      'BTC 0.399; SOL 50',
      file`
      Date,Sent Amount,Sent Currency,Received Amount,Received Currency,Fee Amount,Fee Currency
      2026-01-02,40000,USD,0.5,BTC,,
      2026-01-03,0.1,BTC,50,SOL,0.001,BTC`,
    ],
    [
      "a statement's trades and corporate actions",
      'KO 14',
      file`
      Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Proceeds
      Trades,Data,Order,Stocks,USD,KO,"2026-01-05, 10:00:00",10,60,-600
      Trades,Data,Trade,Stocks,USD,KO,"2026-01-05, 10:00:00",10,60,-600
      Trades,Data,Order,Stocks,USD,KO,"2026-03-05, 10:00:00",-6,30,180
      Trades,SubTotal,,Stocks,USD,KO,,4,,-420
      Corporate Actions,Header,Asset Category,Currency,Date/Time,Description,Quantity
      Corporate Actions,Data,Stocks,USD,"2026-02-05, 20:25:00","KO(US1912161007) Split 2 for 1 (KO, COCA-COLA, US1912161007)",10`,
    ],
  ])('is added up with %s', async (_what, expected, text) => {
    expect(await held(text)).toBe(expected);
  });

  const after = (...rows) =>
    ['Date,Action,Symbol,Quantity,Amount,Note', '2026-01-02,Buy,PEP,1,-9,', '2026-01-05,Buy,KO,30,-900,']
      .concat(rows.map((row) => `2026-02-05,${row}`))
      .join('\n');

  it.each([
    [['Split,KO,90,,'], 120],
    [['Split,KO,15,,'], 45],
    [['Split,KO,,,4:1'], 120],
    [['Split,KO,120,,4 for 1'], 120],
    [['Reverse split,KO,,,1:10'], 3],
    [['Split,KO,-27,,'], 3],
    [['SPR,KO,30S,,', 'SPR,KO,3,,'], 3],
    [['Stock split open,KO,6,,', 'Stock split close,KO,30,,'], 6],
    [['Transfer in,KO,5,,'], 35],
    [['Transfer,KO,-5,,'], 25],
    [['Dividend,KO,30,9,'], 30],
    [['Fee,KO,-0.5,,'], 29.5],
    [['Sell,KO,35,1000,', 'Buy,KO,10,-300,'], 5],
  ])('turns 30 units and %j into %d', async (rows, units) => {
    expect(await held(after(...rows))).toBe(`PEP 1; KO ${units}`);
  });

  it.each([
    ['Sell,KO,31,900,', 'had brought in only 30'],
    ['Dividend,KO,80,9,', 'pays on 80 units'],
    ['Dividend,KO,30,,', 'may pay units'],
    ['Frobnicate,KO,3,,', '"Frobnicate" is not understood'],
    ['Transfer,KO,5,,', 'came or went'],
    ['Cancel Buy,KO,30,900,', 'cancels an earlier row'],
    ['Buy,KO,,-60,', 'has no quantity'],
    ['Buy,KO,"1,200",-60,', 'is unclear'],
    ['Split,KO,,,', 'no quantity or ratio'],
    ['Split,KO,41,,', 'does not fit the 30 units'],
    ['Reverse split,KO,3,,', 'does not fit the 30 units'],
    ['Merger,191216100,-30,,', 'under another code'],
  ])('leaves a holding out, and says why, after %s', async (row, reason) => {
    const { positions, doubts } = await read(after(row));
    expect(positions.map(({ symbol }) => symbol)).toEqual(['PEP']);
    expect(doubts).toContainEqual({ line: 4, label: 'KO', reason: expect.stringContaining(reason) });
  });

  it('gives the average cost of what is left, through a sale and a split', async () => {
    const { positions } = await read(file`
      Date,Action,Symbol,Quantity,Price,Currency
      2026-01-05,Buy,KO,10,40,USD
      2026-01-06,Buy,KO,10,60,USD
      2026-01-07,Sell,KO,5,99,USD
      2026-01-08,Split,KO,15,,USD`);
    expect(positions).toMatchObject([{ quantity: 30, cost: { amount: 25, currency: 'USD' } }]);
  });

  it.each([
    ['Date,Type,Symbol,Amount\n2026-01-05,Buy,KO,700', /list of transactions .* "Amount" may be money/],
    ['Date,Description,Amount\n2026-01-05,Apple,-9.99\n2026-01-06,Salary,900', /list of transactions/],
    ['Trade Date,Symbol,Qty,Price\n2026-01-05,KO,3,60', /no column says which rows are purchases/],
    ['Pay Date,Symbol,Shares,Dividend\n2026-01-05,KO,3,1.5', /list of transactions/],
    ['Date,Symbol,Qty,Ge\n2026-01-05,KO,3,Mua\n2026-02-05,PEP,1,Ban', /words under "Ge" are not understood/],
    ['Date,Action,Symbol,Qty\n2026-01-05,Sell,KO,3', /settles no holding. KO, line 2: 3 units leave/],
    ['Date,Action,Symbol,Qty\n2026-01-05,Buy,KO,3\n2026-01-06,Sell,KO,3', /everything was sold again/],
    ['time,type,asset,amount,balance\n2026-01-05,trade,BTC,0.5,2.5', /from before the file starts/],
  ])('is refused with the cause (%#)', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});

describe('a random history', () => {
  const LANGUAGES = [
    [
      'Date,Action,Symbol,Quantity,Status',
      'Buy,Sell,Reinvestment,Transfer in,Transfer out,Split,Dividend,Filled,Cancelled',
      'en-US',
    ],
    [
      'Datum,Typ,Ticker,Stück,Status',
      'Kauf,Verkauf,Wiederanlage,Einbuchung,Ausbuchung,Aktiensplit,Dividende,Ausgeführt,Storniert',
      'de-DE',
    ],
    [
      'Date,Opération,Symbole,Quantité,Statut',
      'Achat,Vente,DRIP,Deposit,Retrait,Division,Dividende,Exécuté,Annulé',
      'fr-FR',
    ],
  ];
  const [BUY, SELL, REINVEST, IN, OUT, SPLIT, DIVIDEND, FILLED, CANCELLED] = Array(9).keys();

  /** Works back from the position, so that the expected quantity is never computed from the rows. In ten-thousandths. */
  function historyOf(symbol, final, steps) {
    const rows = [];
    let units = final;
    for (const [kind, size] of steps) {
      const add = (moved, status = FILLED, action = kind) => rows.unshift({ symbol, action, moved, status });
      if (kind === CANCELLED) add(size, CANCELLED, BUY);
      else if (kind === DIVIDEND) add(0);
      else if (kind === SPLIT && units % 2 === 0 && units > 0) {
        units /= 2;
        add(units);
      } else if (kind === SELL || kind === OUT) {
        add(-size);
        units += size;
      } else if (kind !== SPLIT && size < units) {
        add(size);
        units -= size;
      }
    }
    return units > 0 ? [{ symbol, action: BUY, moved: units, status: FILLED }, ...rows] : [];
  }

  it('gives the positions that it was made from, in any language, order and style', async () => {
    const size = fc.integer({ min: 1, max: 5e7 });
    const step = fc.tuple(fc.constantFrom(BUY, SELL, REINVEST, IN, OUT, SPLIT, DIVIDEND, CANCELLED), size);
    const asset = fc.tuple(fc.oneof(size, fc.constant(0)), fc.array(step, { maxLength: 12 }));
    const style = fc.record({
      language: fc.constantFrom(...LANGUAGES),
      order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
      separator: fc.constantFrom(',', ';', '\t'),
      newestFirst: fc.boolean(),
      signed: fc.boolean(),
    });
    const property = fc.asyncProperty(size, fc.array(asset, { maxLength: 3 }), style, async (first, others, style) => {
      const assets = [[first, []], ...others].map(([final, steps], i) => ({ symbol: `Q${'ABCD'[i]}`, final, steps }));
      const [header, words, locale] = style.language;
      const rows = assets
        .flatMap(({ symbol, final, steps }) => historyOf(symbol, final, steps).map((row, day) => ({ ...row, day })))
        .sort((a, b) => (style.newestFirst ? b.day - a.day : a.day - b.day))
        .map(({ symbol, action, moved, status, day }) => [
          new Date(Date.UTC(2026, 0, 13 + 9 * day)).toLocaleDateString(locale, { timeZone: 'UTC' }),
          words.split(',')[action],
          symbol,
          moved
            ? ((style.signed ? moved : Math.abs(moved)) / 1e4).toLocaleString(locale, { minimumFractionDigits: 4 })
            : '',
          words.split(',')[status],
        ]);
      const text = [header.split(','), ...rows].map((row) =>
        style.order.map((i) => `"${row[i]}"`).join(style.separator),
      );
      const { positions, doubts } = await read(text.join('\n'));
      expect(doubts).toEqual([]);
      expect(Object.fromEntries(positions.map(({ symbol, quantity }) => [symbol, quantity]))).toEqual(
        Object.fromEntries(assets.filter(({ final }) => final > 0).map(({ symbol, final }) => [symbol, final / 1e4])),
      );
    });
    await fc.assert(property, { seed: 11, numRuns: 200 });
  });
});
