import { UserError } from '../../../lib/errors.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { cleanCell, requireFewRows, type SheetRow } from './rows.ts';
import { unescaped } from './xlsx.ts';

/** One position, transaction or security, with the values of all the tags in it. */
interface Entry {
  tag: string;
  line: number;
  values: Map<string, string>;
}

const POSITION = /^POS(STOCK|MF|OTHER|DEBT|OPT)$/;
const TRANSACTION = /^((BUY|SELL)(STOCK|MF|OTHER|DEBT|OPT)|REINVEST|SPLIT|TRANSFER|JRNLSEC|INCOME)$/;
const SECURITY = /^(STOCK|MF|OTHER|DEBT|OPT)INFO$/;
/** These hold for every later entry of their statement. */
const STATEMENT = /^(CURDEF|DTASOF|ACCTID)$/;
const CLASSES: Readonly<Record<string, string>> = { STOCK: 'Stock', MF: 'Mutual fund', DEBT: 'Bond', OPT: 'Option' };
const ASSET_HEADINGS = ['Symbol', 'ISIN', 'CUSIP', 'Name', 'Asset class', 'Currency'];

/** Version 1 is SGML, in which a tag with a value is not closed. Version 2 is XML. Both are read tag by tag. */
async function entriesOf(text: string, name: string): Promise<Entry[]> {
  const entries: Entry[] = [];
  const statement = new Map<string, string>();
  let open: Entry | undefined;
  let line = 1;
  let counted = 0;
  for (const match of text.matchAll(/<(\/?)([\w.]{1,40})>([^<]*)/g)) {
    await pause();
    const [, closes, written = '', value = ''] = match;
    const tag = written.toUpperCase();
    for (; counted < match.index; counted++) if (text[counted] === '\n') line++;
    if (closes) {
      if (tag === open?.tag) open = undefined;
    } else if (POSITION.test(tag) || TRANSACTION.test(tag) || SECURITY.test(tag)) {
      open = { tag, line, values: new Map(statement) };
      requireFewRows(entries.push(open), name);
    } else if (!open && STATEMENT.test(tag)) statement.set(tag, cleanCell(value));
    // An option's second identifier is that of the share that it is on.
    else if (open && !(tag === 'UNIQUEID' && open.values.has(tag))) open.values.set(tag, cleanCell(unescaped(value)));
  }
  return entries;
}

function assetCells({ tag, values }: Entry, securities: ReadonlyMap<string | undefined, Entry>): string[] {
  const id = values.get('UNIQUEID') ?? '';
  const security = securities.get(id);
  const ticker = security?.values.get('TICKER') ?? '';
  const name = security?.values.get('SECNAME') ?? '';
  const idType = values.get('UNIQUEIDTYPE')?.toUpperCase();
  const kind = /STOCK|MF|DEBT|OPT/.exec(`${tag} ${security?.tag}`)?.[0] ?? '';
  // Amounts beside ORIGCURRENCY are already converted to the statement's currency.
  const currency = values.get(values.has('CURRENCY') ? 'CURSYM' : 'CURDEF') ?? '';
  return [
    ticker || (idType === 'TICKER' ? id : ''),
    idType === 'ISIN' ? id : '',
    idType === 'CUSIP' ? id : '',
    name === ticker ? '' : name,
    CLASSES[kind] ?? '',
    currency,
  ];
}

/** OFX has no thousands separators, so a comma is a decimal mark. */
function rowOf(line: number, words: readonly string[], figures: readonly (string | undefined)[]): SheetRow {
  const cells = [...words, ...figures.map((each) => each?.replace(',', '.') ?? '')];
  const numbers = cells.flatMap((cell, i) =>
    i >= words.length && /^[-+]?\d*\.?\d+\.?$/.test(cell) ? [[i, Number(cell)] as const] : [],
  );
  return { line, cells, numbers: new Map(numbers) };
}

function actionOf({ tag, values }: Entry): string {
  if (tag === 'SPLIT') return `Split ${values.get('NUMERATOR')} for ${values.get('DENOMINATOR')}`;
  if (tag === 'TRANSFER') return `Transfer ${values.get('TFERACTION')}`;
  return tag === 'INCOME' ? 'Dividend' : (/^(BUY|SELL)/.exec(tag)?.[0] ?? tag);
}

/** The positions of an OFX or QFX statement as a table. Where it lists none, its transactions. */
export async function ofxRows(text: string, name: string): Promise<SheetRow[]> {
  if (!/<\/OFX>/i.test(text)) throw new UserError(`${name} is an OFX file that is cut short. Download it again.`);
  const entries = await entriesOf(text, name);
  const securities = new Map(
    entries.filter(({ tag }) => SECURITY.test(tag)).map((each) => [each.values.get('UNIQUEID'), each]),
  );
  const day = ({ values }: Entry, tag: string): string =>
    (values.get(tag) ?? '').replace(/^(\d{4})(\d\d)(\d\d).*/, '$1-$2-$3');
  const positions = entries.filter(({ tag }) => POSITION.test(tag));
  if (positions.length > 0) {
    const rows = await mapWithPauses(positions, (entry) => {
      const [account = '', direction = '', ...figures] = ['ACCTID', 'POSTYPE', 'UNITS', 'UNITPRICE', 'MKTVAL'].map(
        (tag) => entry.values.get(tag),
      );
      return rowOf(entry.line, [...assetCells(entry, securities), account, day(entry, 'DTASOF'), direction], figures);
    });
    return [
      { line: 1, cells: [...ASSET_HEADINGS, 'Account', 'As of', 'Direction', 'Units', 'Last price', 'Market value'] },
      ...rows,
    ];
  }
  // A journal entry moves units between the parts of one account.
  const transactions = entries.filter(({ tag }) => TRANSACTION.test(tag) && tag !== 'JRNLSEC');
  if (transactions.length === 0 || /<INVPOSLIST>/i.test(text)) {
    const what = /<INVSTMTRS>/i.test(text)
      ? 'that lists no positions'
      : 'of a bank account or a card, which has no positions';
    throw new UserError(
      `${name} is an OFX statement ${what}. Download that of your investment account, with its positions.`,
    );
  }
  const rows = await mapWithPauses(transactions, (entry) => {
    const figures = [entry.tag === 'SPLIT' ? 'NEWUNITS' : 'UNITS', 'UNITPRICE', 'TOTAL'].map((tag) =>
      entry.values.get(tag),
    );
    return rowOf(entry.line, [...assetCells(entry, securities), day(entry, 'DTTRADE'), actionOf(entry)], figures);
  });
  return [{ line: 1, cells: [...ASSET_HEADINGS, 'Trade date', 'Action', 'Units', 'Price', 'Total'] }, ...rows];
}
