/** What a column can mean, with its headings from the best to the worst, without accents, spaces or signs. */
export const HEADINGS = {
  symbol: `symbol ticker tickersymbol stocksymbol symbols tickers symbolcusip symbolisin symboolisin symboleisin
    tickerisin codeisin symbole symbool simbolo simboloisin kurzel tickercode epic tidm financialinstrument
    instrumentsymbol instrumentcode securitysymbol assetsymbol stockcode asxcode tradingsymbol kortnamn slice code
    codigo codigodenegociacao coin token cryptocurrency crypto kryptowahrung pair tradingpair тикер 銘柄コード 证券代码`,
  isin: 'isin isincode isinnumber isinnummer codiceisin codigoisin isinkod isinwkn wknisin securityid',
  cusip: 'cusip cusipnumber',
  name: `name securityname investmentname fundname companyname instrumentname stockname assetname coinname
    securitydescription description product produkt produit producto prodotto produto bezeichnung wertpapier
    wertpapiername wertpapierbezeichnung naam nom libelle nombre nome namn navn nimi nazwa nazev omschrijving descrizione
    descripcion vardepapper vardepapperbeskrivning verdipapir værdipapirer arvopaperi walor security instrument
    investment holding company stock fund asset ativo activo titel titolo title 銘柄 銘柄名 证券名称`,
  quantity: `filled filledqty filledquantity executedquantity executed quantity qty shares units sharesheld unitsheld
    quantityheld sharesowned numberofshares noofshares ofshares numberofunits sharecount sharequantity availunits anzahl stuck stueck
    stuckzahl stueckzahl stucknominale stucknom menge bestand anteile aantal stuks quantite qte nombredeparts cantidad
    titulos participaciones quantita quantidade qtd antal antall volym maara ilosc liczba pocet mnozstvi adet darab
    количество 数量 保有数量 株数 수량`,
  /** A quantity only where there is no better column. Otherwise it is money. */
  amount: 'amount position holdings',
  /** Units in a list of trades, and the day's turnover in a list of quotes. */
  volume: 'volume vol size wolumen',
  /** Units in a ledger of coins, and a move of the price anywhere else. */
  change: 'change',
  balance: 'balance totalbalance saldo',
  unitCost: `averagecost avgcost averagecostbasis costpershare costshare costbasispershare costperunit unitcost costprice
    averageprice avgprice averagebuyprice avgbuyprice averageunitcost purchaseprice buyprice buyingprice pricepaid tradeprice
    entryprice einstandskurs einstandspreis kaufkurs kaufpreis aankoopkoers aankoopprijs gak gav pru prixderevient
    prixderevientunitaire prixdachat preciomedio preciodecompra prezzomedio prezzomediodicarico prezzodicarico precomedio
    keskikurssi cenazakupu`,
  totalCost: `costbasistotal totalcostbasis totalcost costbasis costbasismoney positioncost bookcost bookvalue
    amountinvested invested purchasevalue einstandswert kaufwert aankoopwaarde anskaffningsvarde valoredicarico`,
  /** Of one unit or of the row. Only the price and the value can tell. */
  cost: 'cost cout coste costo custo',
  lastPrice: 'currentprice lastprice marketprice markprice closeprice mark last ltp aktuellerkurs derniercours',
  price: `price shareprice priceshare pricepershare unitprice priceperunit priceattransaction spotpriceattransaction
    executionprice fillprice tprice closing nav kurs ausfuhrungskurs preis koers slotkoers prijs cours prix precio prezzo
    preco kurssi cena цена 単価`,
  marketValue: `currentvalue marketvalue mktvalue mktval curval positionvalue marktwert kurswert marknadsvarde markedsverdi markedsværdi
    markkinaarvo valorisation valordemercado valoredimercato`,
  value: 'value localvalue totalvalue endingvalue wert waarde lokalewaarde valeur valor valore controvalore wartosc',
  /** The money that a transaction moved. */
  total: `total totalamount netamount proceeds subtotal trademoney consideration betrag gesamtbetrag bedrag montant
    montantnet importe importo importoeuro belopp beløp beløb summa kwota`,
  fee: 'fee fees feeamount',
  feeCurrency: 'feecurrency feecoin feeasset feeunit',
  priceCurrency: `pricecurrency currencypriceshare marketpricecurrency spotpricecurrency instrumentcurrency
    tradingcurrency listingcurrency quotecurrency`,
  valueCurrency: 'marketvaluecurrency valuecurrency currencytotal accountcurrency',
  currency:
    'costcurrency currency currencyprimary ccy wahrung waehrung devise valuta divisa moneda moeda waluta valuutta',
  exchange: `mic listingexchange listingexch exchange stockexchange market borse boerse borsenplatz handelsplatz beurs
    bourse bolsa borsa mercato mercado marknad marked`,
  assetType: 'assettype',
  category: 'securitytype assetcategory assetclass instrumenttype producttype anlageklasse wertpapierart gattung',
  /** The kind of asset, of account or of trade. */
  type: 'type typ tipo art rodzaj',
  /** Only an option has one. */
  strike: 'strike strikeprice callorput putcall',
  /** Whether a row is a whole position or one of its lots. */
  level: 'datadiscriminator levelofdetail',
  account: `accountnumber account accountno accountid depotnummer depot kontonummer konto rekeningnummer numerodecompte
    accountname`,
  wallet: 'wallet walletname blockchain network txhash transactionhash',
  direction: 'positiondirection longshort direction',
  side: 'buysell side kaufverkauf sens compravenda',
  action: `transactiontype transactionkind action transaction activity activitytype transcode tradetype transaktion
    transaktionsart transaktionstyp transaksjonstype typavtransaktion tapahtumatyyppi geschaftsart umsatzart transactie
    transactietype operation operationtype typedoperation operacion tipodeoperacion operazione tipooperazione operacao
    tipodemovimentacao typtransakcji`,
  status: 'status orderstatus state statut estado stato',
  note: 'notes note comment comments details transactiondescription memo remark opmerking notiz kommentar',
  /** Unlike an order's number, it never stands on two rows. */
  id: 'txid transactionid tradeid id',
  lot: 'positionid',
  fromAsset: 'sentcurrency fromcurrency sellcurrency sentasset',
  fromQuantity: 'sentamount sentquantity fromamount sellamount',
  toAsset: 'receivedcurrency tocurrency buycurrency receivedasset',
  toQuantity: 'receivedamount receivedquantity toamount buyamount',
  /** Only a list of trades has these. */
  trade: 'settlementdate settledate orderid ordernumber order idordre',
  tradeDate: `tradedate transactiondate activitydate rundate filledtime executiondate handelstag buchungstag handelsdag
    affarsdag dataoperazione`,
  /** The day on which the row was true. */
  asOf: 'asof asofdate snapshotdate reportdate statementdate valuationdate positiondate stichtag peildatum',
  acquired: 'dateacquired acquired acquisitiondate purchasedate datepurchased buydate opendate kaufdatum datedachat',
  closed: 'datesold closedate closeddate dateclosed saledate selldate closetime verkaufsdatum',
  paid: 'paydate paymentdate exdate zahltag',
  date: 'date datetime timestamp datum fecha data dato utctime time дата 日付',
} as const;

export type Meaning = keyof typeof HEADINGS;
