// Valid inputs to mutate, with the words of each grammar. Every figure is made up.

const words = (text) => text.split(/\s+/);

export const SYMBOLS = {
  samples: words('AAPL $aapl BRK-B NASDAQ:MSFT SWX:NESN crypto:STX STX-USD US0378331005 crypto:ABC@abc-coin EURUSD=X'),
  words: words('LON: etf: coins: .L .SW -USD /USDT =F ^ @ BRK home'),
};

export const NUMBERS = {
  samples: ['12', '1,234.5', '1.234,5', "1'234.50", '1 234,5', '$12.5', '(3)', '4-', 'CHF 0,125', '-1.5e-3', '25%'],
  words: words('USD € e E+ 000 ,000 .000 999 k bn'),
};

export const DATES = {
  samples: ['2024-02-29', '20240229', '1.3.2024', '5-Mar-2024', 'March 5, 2024', '2024/3/5 10:00'],
  words: words('feb sept 00 13 31 0000 9999 T'),
};

export const PORTFOLIOS = {
  samples: [
    'symbol,quantity,average_cost,currency,asset_type\nKO,12,61.5,USD,stock\nBTC,0.25,"30,000.5",EUR,crypto\n',
    'Account number,Z1234567\n\nTicker,Description,Shares,Cost basis\nKO,"Cola, Inc",3,$180\nCash,,,20\nTotal,,3,200\n',
    'sep=;\nISIN;Bezeichnung;Stück;Kaufkurs;Währung\nUS0378331005;Apfel;1.200,5;101,25;EUR\n',
    'EPIC\tName\tUnits\tAverage cost (p)\nBA.\tPlanes\t40\t1250p\n',
    'Symbol,Current Price,Trade Date,Quantity,Transaction Type\nKO,60,20240102,10,BUY\nKO,60,20240301,4,SELL\n',
    'Open Positions,Header,DataDiscriminator,Symbol,Quantity\nOpen Positions,Data,Summary,KO,5\n' +
      'Open Positions,Data,Lot,KO,5\nInfo,Header,Symbol,Security ID\nInfo,Data,KO,US1912161007\n',
  ],
  words: words('symbol quantity amount isin name type date Header Data Lot sell GBX USD N/A -- "" ,, sep= KO 1234567'),
};

export const HISTORIES = {
  samples: [
    'Date,Action,Symbol,Quantity,Price,Amount\n3/9/2026,Sell,KO,4,$70,$280\n2/9/2026,Stock Split,KO,10,,\n' +
      '1/9/2026,Dividend,KO,,,$3\n1/2/2026,Buy,KO,10,$60,($600)\n',
    'Datum;Typ;ISIN;Stück;Status;Notiz\n02.01.2026;Kauf;US0378331005;1,5;ausgeführt;\n03.02.2026;Split;US0378331005;;;4:1\n',
    'txid,time,type,asset,amount,fee,balance\na,2026-01-02 10:00:00,trade,XXBT,0.5,0.01,0.49\nb,2026-01-03,withdrawal,XXBT,-0.1,0,0.39\n',
    'Timestamp,Type,Asset,Quantity,Notes\n2026-01-02,Buy,BTC,1,\n2026-01-03,Convert,BTC,0.5,Converted 0.5 BTC to 9 ETH\n',
    'Date,Pair,Side,Price,Executed,Amount,Fee\n2026-01-02,ETHEUR,BUY,2000,2ETH,4000EUR,0.002ETH\n',
    'ID;Type;Time;Symbol;Comment;Amount\n1;Stock purchase;06.01.2026;KO.US;OPEN BUY 3/5 @ 70.00;-210\n',
    'As of,Symbol,Shares,Price,Value,Cost\n2026-01-31,KO,2,60,120,100\n2026-02-28,KO,3,61,183,160\n',
  ],
  words: words(
    'Buy Sell Split Reverse Transfer Cancelled Reinvest Convert 1:0 0:1 20S 1e17 1e-300 - ( @ 31/02/2026 BTC ,,',
  ),
};

const SECURITY_ID = '<SECID><UNIQUEID>191216100<UNIQUEIDTYPE>CUSIP</SECID>';
const statement = (body) =>
  `OFXHEADER:100\n\n<OFX><INVSTMTRS><DTASOF>20260102<CURDEF>USD\n${body}\n</INVSTMTRS>\n` +
  `<SECLIST><STOCKINFO><SECINFO>${SECURITY_ID}<SECNAME>Cola &amp; Co<TICKER>KO</SECINFO></STOCKINFO></SECLIST></OFX>`;

export const OFX = {
  samples: [
    statement(
      `<INVPOSLIST><POSSTOCK>${SECURITY_ID}<POSTYPE>LONG<UNITS>9<UNITPRICE>2<MKTVAL>18</POSSTOCK></INVPOSLIST>`,
    ),
    statement(
      `<BUYSTOCK><DTTRADE>20250102${SECURITY_ID}<UNITS>9<UNITPRICE>2<TOTAL>-18</BUYSTOCK>\n` +
        `<SPLIT><DTTRADE>20250304${SECURITY_ID}<NEWUNITS>18<NUMERATOR>2<DENOMINATOR>1</SPLIT>`,
    ),
  ],
  words: words(
    '<POSMF> </POSSTOCK> <POSOPT> <UNITS> <SELLSTOCK> <TICKER> <CURRENCY> SHORT </OFX> < > &#0; &#999999; 1e99 -',
  ),
};

export const PASTED = {
  samples: ['KO 12\nBTC 0.25', '```\n$ko: 1,200.5\nBRK.B;3\n```', '"KO","1,5"\ncrypto:STX|7', 'symbol,qty\nKO,1'],
  words: PORTFOLIOS.words,
};

const cell = (at, text) => `<c r="${at}" t="inlineStr"><is><t>${text}</t></is></c>`;

export const WORKBOOK = {
  parts: {
    'xl/workbook.xml':
      '<workbook><sheets><sheet name="A" r:id="a"/><sheet state="hidden" r:id="b"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': '<Relationships><Relationship Id="a" Target="worksheets/1.xml"/></Relationships>',
    'xl/sharedStrings.xml': '<sst><si><r><t>K</t></r><r><t>&#79;</t></r><rPh><t>x</t></rPh></si></sst>',
    'xl/worksheets/1.xml':
      `<sheetData><row r="1">${cell('A1', 'Ticker')}${cell('B1', 'Shares')}${cell('C1', 'Cost basis')}</row>` +
      '<row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2"><f>9/8</f><v>1.125</v></c><c><v>70</v></c></row></sheetData>',
  },
  words: words('<row> </row> <c> </c> <v> <si> <t> <si/> <a XFD IV r= &amp; &#xFFFFF; &#0; &#xD800; s b'),
};

export const DOT_ENV = {
  samples: [
    '# A comment\nexport DISCOVERY_A_PLUS_THRESHOLD=0.96 # why\nOPENAI_API="chat"\nOTHER=1\n',
    "DISCOVERY_DEFAULT_REGIONS='US, EU'\nDISCORD_SHARDS=0-3/8\nDISCOVERY_DATA_PROVIDERS=starter\n",
    'set DISCOVERY_API_PORT = 8080\r\nDISCOVERY_CONTACT_EMAIL=a.b@host.example\r\nSLACK_API_URL=http://host.example/\r\n',
  ],
  words: words('DISCOVERY_ PORTFOLIO_ DISCORD_TOKEN DISCOVERY_HOME_REGION export set postgres:// files'),
};

export const SUPPLIED = [
  {
    symbol: 'FUND',
    asset_type: 'etf',
    fundamental_data: { expense_ratio: 0.05, aum: 5e9, tracking_error: '0.1%', history_years: 5, holds: 'equity' },
    market_context: { vix: 35, inflation: 3, regime: 'high_volatility' },
    custom_criteria: { max_expense_ratio: 0.2, required_regions: ['US'] },
  },
  {
    symbol: 'FIRM',
    asset_type: 'stock',
    fundamental_data: { roe: 0.3, revenue_growth: 0.2, debt_to_equity: 0.1, fcf_positive: true, profit_margin: 0.2 },
    market_context: { interest_rates: 5, yield_curve_slope: -0.5 },
    custom_criteria: { min_roe: '25%', strict_curve: true },
  },
  {
    symbol: 'COIN',
    asset_type: 'crypto',
    fundamental_data: { market_cap: 2e11, daily_volume: 4e9, age_months: 90, institutional_adoption: true },
  },
];

export const JSON_VALUES = [
  ...[0, -1, 1e308, -1e308, 5e-324, 0.5, 1e21, '', '1e308', '5%', '1e308%', 'bear', true, null],
  ...[[], [[]], ['US', 1], {}, { toString: 1 }, [{ toString: null }], 'x'.repeat(20_000)],
];
