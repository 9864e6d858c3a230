/** What a column can mean, with its headings from the best to the worst. They are written as `wordOf` gives them. */
const HEADINGS = {
  symbol: `symbol ticker tickersymbol stocksymbol symbols tickers symbolcusip symbolisin symboolisin symboleisin
    tickerisin codeisin symbole symbool simbolo simboloisin kurzel tickercode epic financialinstrument code coin`,
  isin: 'isin isincode isinnumber isinnummer codiceisin isinwkn wknisin securityid',
  name: `name securityname investmentname fundname companyname instrumentname securitydescription description product
    produkt produit producto prodotto bezeichnung wertpapier wertpapiername naam nom libelle nombre nome omschrijving
    security instrument investment holding company stock fund asset titel titolo`,
  quantity: `quantity qty shares units sharesheld unitsheld quantityheld sharesowned numberofshares noofshares ofshares
    numberofunits sharecount sharequantity anzahl stuck stueck stuckzahl stueckzahl stucknominale stucknom menge
    bestand anteile aantal stuks quantite qte cantidad titulos quantita quantidade antal ilosc`,
  /** A quantity only where there is no better column. */
  amount: 'amount position holdings',
  unitCost: `averagecost avgcost averagecostbasis costpershare costshare costbasispershare costperunit unitcost costprice
    averageprice avgprice averagebuyprice avgbuyprice purchaseprice buyprice pricepaid einstandskurs einstandspreis
    kaufkurs kaufpreis aankoopkoers aankoopprijs gak pru prixderevient prixdachat preciomedio prezzomedio`,
  totalCost: `costbasistotal totalcostbasis totalcost costbasis bookcost einstandswert kaufwert aankoopwaarde`,
  currency: 'costcurrency currency ccy wahrung waehrung devise valuta divisa moneda',
  assetType: 'assettype',
  category: 'securitytype assetcategory assetclass instrumenttype',
  /** The kind of asset, of account or of trade. */
  type: 'type typ',
  /** Whether a row is a whole position or one of its lots. */
  level: 'datadiscriminator levelofdetail',
  account: 'accountnumber account accountno accountid depotnummer depot kontonummer rekeningnummer numerodecompte',
  action: `transactiontype action transaction activity activitytype transcode buysell side transaktion transaktionsart
    transactie operation`,
  /** Only a list of trades has these. */
  trade: `tradedate settlementdate settledate transactiondate orderid ordernumber idordre proceeds netamount
    buchungstag handelstag`,
  date: 'date datetime datum fecha data',
  /** Only a list of holdings has these. */
  current: 'currentprice currentvalue marketvalue mktval lastprice',
  value:
    'value localvalue totalvalue wert kurswert waarde lokalewaarde valeur valor valore closing price kurs koers cours',
} as const;

export type Meaning = keyof typeof HEADINGS;
export type Columns = Partial<Record<Meaning, number>>;

const MEANINGS: ReadonlyMap<string, { meaning: Meaning; rank: number }> = new Map(
  (Object.keys(HEADINGS) as Meaning[]).flatMap((meaning) =>
    HEADINGS[meaning].split(/\s+/).map((word, rank) => [word, { meaning, rank }] as const),
  ),
);

const wordOf = (heading: string): string =>
  heading
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^a-z\d%]/g, '');

const UNIT = /(?:\bin )?(?<![a-z])(USD|EUR|GBP|GBX|CHF|CAD|AUD|JPY|SEK|NOK|DKK|pence)\b|\((p)\)|([£€])/i;

/** The currency that a heading or a cell names, as it is written. */
export const unitIn = (text: string): string | undefined => UNIT.exec(text)?.slice(1).find(Boolean);

export const PENCE = /^(GBp|GBX|gbx|p|[Pp]ence|PENCE)$/;

/** The currency of a price, from its own cell or else from its heading. */
export const unitOf = (cell: string = '', heading: string = ''): string | undefined =>
  /\d ?p$/.test(cell) ? 'p' : (unitIn(cell) ?? unitIn(heading));

function meaningOf(heading: string): { meaning: Meaning; rank: number } | undefined {
  if (heading === '' || heading.length > 60 || heading.includes('%')) return undefined;
  return MEANINGS.get(wordOf(heading)) ?? MEANINGS.get(wordOf(heading.replace(/\(.*\)/, '').replace(UNIT, '')));
}

export interface Header {
  cells: readonly string[];
  columns: Columns;
  /** A heading that the reader depends on, and that comes twice. */
  twice?: string;
}

const namesAssets = ({ symbol, isin, name }: Columns): boolean => (symbol ?? isin ?? name) !== undefined;
export const holdsQuantities = (columns: Columns): boolean => namesAssets(columns) && columns.quantity !== undefined;

/** The row as a header, if it is one. */
export function headerOf(cells: readonly string[]): Header | undefined {
  const columns: Columns = {};
  const ranks = new Map<Meaning, number>();
  let twice: string | undefined;
  for (const [i, cell] of cells.entries()) {
    const found = meaningOf(cell);
    if (!found) continue;
    const best = ranks.get(found.meaning) ?? Number.POSITIVE_INFINITY;
    if (found.rank === best && ['symbol', 'quantity'].includes(found.meaning)) twice = cell;
    if (found.rank >= best) continue;
    ranks.set(found.meaning, found.rank);
    columns[found.meaning] = i;
  }
  columns.quantity ??= columns.amount;
  // Data such as COIN or "stock" can look like a heading, so a row with a number in it is taken as data. A year such as
  // 2025 is allowed, since it may head a column of holdings.
  const numbers = cells.filter((cell) => /^[-+$€£(]*\d[\d.,' ]*(e[-+]?\d+|\)|shares?|units?)?$/i.test(cell));
  const enough = holdsQuantities(columns)
    ? numbers.every((cell) => /^20\d\d$/.test(cell))
    : numbers.length === 0 && ranks.size >= (columns.symbol === undefined ? 3 : 2);
  return enough ? { cells, columns, twice } : undefined;
}
