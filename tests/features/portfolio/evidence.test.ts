import { describe, expect, it, vi } from 'vitest';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { file, held, read } from './reading.ts';

describe('a list of positions', () => {
  it.each([
    ['balances of several dates', 'As of,Symbol,Qty\n2026-06-30,KO,4\n2026-03-31,KO,2\n2026-03-31,PEP,1', 'KO 4'],
    [
      'dated market values',
      'Datum;Ticker;Anzahl;Marktwert\n31.03.2026;KO;2;120\n31.03.2026;PEP;1;150\n30.06.2026;KO;4;280\n30.06.2026;PEP;1;140',
      'KO 4; PEP 1',
    ],
    ['dated lots at one price', 'Date,Symbol,Qty,Last Price\n2026-01-05,KO,4,60\n2026-02-05,KO,2,60', 'KO 4; KO 2'],
    ['purchase dates', 'Purchase date,Symbol,Qty\n2026-01-05,KO,4\n2026-02-05,KO,2', 'KO 4; KO 2'],
    ['a sum under its accounts', 'Depot;Symbol;Stück\nA;KO;4\nB;KO;2\n;KO;6\n;PEP;1', 'KO 4; KO 2; PEP 1'],
    ['a sum over its lots', 'Symbol,Date acquired,Qty\nKO,,6\nKO,1/5/2026,4\nKO,2/5/2026,2', 'KO 4; KO 2'],
    ['a sum with a label', 'Symbol,Qty\nKO,4\nKO,2\nKO Total,6', 'KO 4; KO 2'],
    ['a sum that lacks what its lots have', 'Symbol,Qty,Term\nKO,6,\nKO,4,Long\nKO,2,Short', 'KO 4; KO 2'],
    ['two equal lots, one with no date', 'Symbol,Qty,Purchase date\nKO,4,\nKO,4,2026-01-05', 'KO 4; KO 4'],
    ['closed lots', 'Symbol,Qty,Date acquired,Date sold\nKO,4,1/5/2026,2/5/2026\nPEP,2,1/5/2026,', 'PEP 2'],
    ['a short position with no sign', 'Symbol,Side,Qty\nKO,Long,4\nPEP,Short,2', 'KO 4'],
    ['figures under the table', 'Ticker,Shares,Avg cost\nKO,4,60\n\nAccount value,240\nDay gain,$3.10', 'KO 4'],
    ['a deposit', 'Symbol,Description,Qty\n,SOME BANK 3.9% 2028,5000\nKO,Cola,4', 'KO 4'],
    ['only a CUSIP', 'CUSIP,Shares\n037833100,4\n912828YK0,5000', 'US0378331005 4'],
    ['unknown headings', 'Wat,Name,Hoeveel,Price,Value\nKO,Cola,4,60,240\nPEP,Pepsi,2,150,300', 'KO 4; PEP 2'],
    ['thousands that the value proves', 'Symbol;Qty;Price;Value\nKO;1.200;60;72000', 'KO 1200'],
    [
      'exchanges',
      'Symbol,Exchange,Qty\nBA,LSE,1\nBA,NYSE,2\nT,TSX,3\nVOD LN Equity,,4\nKO:xnys,,5',
      'BA.L 1; BA 2; T.TO 3; VOD.L 4; KO 5',
    ],
  ])('is read with %s', async (_what, text, expected) => {
    expect(await held(text)).toBe(expected);
  });

  it.each([
    ['Date,Symbol,Qty\n2026-01-05,KO,4\n2026-02-05,KO,6', /holds several dates for "KO"/],
    ['Symbol,Amount,Price,Value\nKO,600,60,600\nPEP,300,150,300', /"Amount" times the price is not the value/],
    ['Symbol,Qty,Price,Value\nKO,1200,60.5,72.6', /a thousand times off/],
    ['VERSION:102\nsome words\nmore words', /no header row/],
    ['{"KO": 4}', /is JSON/],
    ['Ticker,Amount,Currency\nKO,5000,USD', /has a currency, so it may be money/],
    ['Ticker,Amount (USD)\nKO,5000', /no header row with a symbol or ISIN and a quantity/],
    ['Loại,Symbol,Qty,Price\nMua,KO,10,60\nBán,KO,4,61', /words under "Loại" are not understood/],
    ['Date,Type,Asset,Amount,Price\n2026-01-05,Buy,BTC,500,90000', /"Amount" may be money/],
    ['OFXHEADER:100\n<OFX><STMTRS><CURDEF>USD</STMTRS></OFX>', /of a bank account/],
    ['OFXHEADER:100\n<OFX><INVSTMTRS><INVPOSLIST><POSSTOCK><UNITS>1', /cut short/],
  ])('is refused with the cause (%#)', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  it.each([
    ['Price,Cost\nKO,40,60,2000', 50, undefined],
    ['Price,Cost\nKO,40,60,50', 50, undefined],
    ['Cost\nKO,40,50', undefined, 'whether it is for one unit'],
    ['What I paid\nKO,40,50', undefined, '"What I paid" is not a known heading'],
    ['Price,Value\nKO,40,60,900', undefined, 'Check the quantity of KO (line 2)'],
  ])('gives the cost, or a note, for %j', async (rest, cost, note) => {
    const { positions, notes } = await read(`Symbol,Qty,${rest}`);
    expect([positions[0].cost?.amount, notes]).toEqual([cost, note ? [expect.stringContaining(note)] : []]);
  });

  it.each([
    ['Token,Balance\nSTX,9', ['crypto']],
    ['Currency,Amount\nBTC,1\nSTX,9\nEUR,50', ['crypto', 'crypto']],
    ['BTC 1\nSTX 9', ['crypto', 'crypto']],
    ['Symbol,Qty,Asset class\nSTX,9,Cryptocurrency\nBTC,1,Equity', ['crypto', undefined]],
    ['Symbol,Qty\nBTC,1\nSTX,9\nKO,1', [undefined, undefined, undefined]],
    ['Symbol,Name,Qty\nBTC,Grayscale Bitcoin Mini Trust,1\nSTX,Seagate,9', [undefined, undefined]],
  ])('has coins where it says so, or where all its symbols do: %j', async (text, types) => {
    expect((await read(text)).positions.map(({ type }) => type)).toEqual(types);
  });
});

describe('an OFX statement', () => {
  const id = (code) => `<SECID><UNIQUEID>${code}</UNIQUEID><UNIQUEIDTYPE>CUSIP</UNIQUEIDTYPE></SECID>`;
  const position = (tag, code, units, side = 'LONG') =>
    `<${tag}><INVPOS>${id(code)}<POSTYPE>${side}</POSTYPE><UNITS>${units}</UNITS><UNITPRICE>20</UNITPRICE></INVPOS></${tag}>`;
  const security = (code, ticker, name) =>
    `<MFINFO><SECINFO>${id(code)}<SECNAME>${name}</SECNAME><TICKER>${ticker}</TICKER></SECINFO></MFINFO>`;
  const statement = (body) =>
    `<?xml version="1.0"?>\n<?OFX OFXHEADER="200"?>\n<OFX><INVSTMTRS><CURDEF>USD</CURDEF><ACCTID>55501234</ACCTID>${body}</INVSTMTRS>` +
    `${security('922908728', 'VTSAX', 'Stocks &amp; More')}${security('191216100', 'KO', 'Cola')}</OFX>`;
  const trade = (tag, day, rest) => `<${tag}><DTTRADE>2026010${day}120000</DTTRADE>${id('191216100')}${rest}</${tag}>`;

  it('gives its long positions, a mutual fund with its price, and not its trades', async () => {
    const positions = [
      position('POSMF', '922908728', '1,125'),
      position('POSSTOCK', '037833100', 3),
      position('POSSTOCK', '191216100', 4, 'SHORT'),
      position('POSDEBT', '912828YK0', 5000),
      position('POSOPT', 'X1', 1),
    ];
    const result = await read(statement(trade('BUYSTOCK', 2, '<UNITS>9</UNITS>') + positions.join('\n')));
    expect(result.positions).toMatchObject([
      { symbol: 'VTSAX', name: 'Stocks & More', quantity: 1.125, price: { amount: 20, currency: 'USD' } },
      { isin: 'US0378331005', quantity: 3 },
    ]);
    expect(result.skipped.map(({ line }) => line)).toEqual([5, 6, 7]);
    expect(JSON.stringify(result)).not.toContain('55501234');
  });

  it('is built from its trades where it lists no positions', async () => {
    const trades = [
      trade('BUYSTOCK', 2, '<UNITS>9</UNITS>'),
      trade('SPLIT', 3, '<NEWUNITS>27</NEWUNITS><NUMERATOR>3</NUMERATOR><DENOMINATOR>1</DENOMINATOR>'),
      trade('SELLSTOCK', 4, '<UNITS>-7</UNITS>'),
    ];
    expect(await held(statement(trades.join('')))).toBe('KO 20');
  });
});

describe('an import', () => {
  const stocks = {
    BA: { name: 'Boeing', price: 200 },
    PRU: { name: 'Prudential Financial' },
    'BRK.B': { name: 'Berkshire Hathaway' },
  };
  async function open() {
    const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks, macro: { gbp_per_usd: 0.8 } })));
    const member = { platform: 'slack', space: 'slack:T', channel: 'slack:C', user: 'slack:U', private: true };
    return { services, say: (command) => say(command, member) };
  }

  it.each([
    ['symbol,name,qty\nBA,BAE Systems,1', false],
    ['symbol,name,qty\nPRU,Prudential plc,1', false],
    ['name,qty,isin\nPrudential plc Ord 5p,1,', false],
    ['name,qty,isin\nBerkshire Hathaway Inc Class A,1,', false],
    ['symbol,qty,price,currency\nBA,1,12.5,GBP', false],
    ['symbol,name,qty,price,currency\nBA,Boeing,1,35,CAD', false],
    ['symbol,isin,name,qty,currency\nBA,GB0002634946,BAE Systems,1,USD', false],
    ['symbol,qty,price,currency\nBA,1,155,GBP', true],
    ['symbol,name,qty,price (p)\nBA,Boeing Co Com Stk USD5,1,16000', true],
    ['symbol,description,qty\nBA,for the long run,1', true],
  ])('matches %j to the US listing: %s, also when shown and exported', async (text, resolved) => {
    const { say } = await open();
    const extra = text.startsWith('name') ? '\nBoeing,2,US0970231058' : '';
    await say(`/portfolio import\n${text}${extra}`);
    const first = async () => (await say('/portfolio show')).json.holdings.find(({ quantity }) => quantity === 1);
    expect(await first()).toMatchObject({ resolved });
    const { csv } = (await say('/portfolio export')).result;
    expect((await say(`/portfolio import\n${csv}`)).error).toBeUndefined();
    expect(await first()).toMatchObject({ resolved });
  });

  it('says what the file was read as, what changed and what is in doubt', async () => {
    const { say } = await open();
    await say('/portfolio import\nBA 1\nPRU 2');
    const { text, json } = await say(
      `/portfolio import\n${file`
      Date,Action,Symbol,Qty
      2026-01-05,Buy,BA,4
      2026-01-05,Buy,BRK.B,1
      2026-01-06,Sell,PRU,2`}`,
    );
    expect(text).toMatch(
      /Read as a list of transactions.*New: BRK.B.*Changed: BA from 1 to 4.*Gone: PRU.*In doubt.*Line 4, PRU/s,
    );
    expect(json).toMatchObject({ read_as: 'transactions', format: 'csv', in_doubt: [{ line: 4, label: 'PRU' }] });
    expect(json.changes).toContainEqual({ symbol: 'BA', before: 1, after: 4 });
  });

  it('keeps the portfolio when a table names no asset', async () => {
    const { say } = await open();
    await say('/portfolio import\nBA 1');
    expect((await say('/portfolio import\nProduct,Quantity\nGreen apples,6')).error).toContain('names no asset');
    expect((await say('/portfolio show')).json.holdings).toMatchObject([{ symbol: 'BA', quantity: 1 }]);
  });

  it('looks for no near misses of unknown symbols, and lets other work run between them', async () => {
    const { say, services } = await open();
    const suggest = vi.spyOn(services.market.providers[0], 'suggest');
    const find = services.market.providers[0].find.bind(services.market.providers[0]);
    const turns = new Set();
    let turn = 0;
    vi.spyOn(services.market.providers[0], 'find').mockImplementation((query) => {
      turns.add(turn);
      setImmediate(() => turn++);
      return find(query);
    });
    await say(`/portfolio import\n${Array.from({ length: 50 }, (_, i) => `X${i} 1`).join('\n')}`);
    expect([suggest.mock.calls.length, turns.size >= 25]).toEqual([0, true]);
  });
});
