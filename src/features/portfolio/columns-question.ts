import { clipped } from '../../core/card-parts.ts';
import type { Context } from '../../core/operation.ts';
import { Unconfirmed } from '../../core/perform.ts';
import { UserError } from '../../lib/errors.ts';
import { someOf } from '../../lib/format.ts';
import type { FileContents } from './edit.ts';
import { changeStored, labelOf, storedOf } from './holdings.ts';
import { UnclearColumns } from './import/choice.ts';
import { keepFile, type SentFile } from './uploads.ts';

const MOST_REMEMBERED = 20;
const MOST_OPTIONS = 25;
const SHOWN_COLUMNS = 12;

/** Shows the first rows, and asks for the asset's column and then for the quantity's. */
async function question(
  error: UnclearColumns,
  sent: SentFile,
  context: Context,
  typed = '',
  account?: string,
): Promise<UserError> {
  const { preview, message } = error;
  const rows = preview.map((cells) => cells.slice(0, SHOWN_COLUMNS).map((cell) => clipped(cell, 20)));
  const numbered = (cells: string[]): string => cells.map((cell, i) => `${i + 1}: ${cell}`).join(' | ');
  const starts = `It starts:\n${rows.map(numbered).join('\n')}`;
  const hint = 'import it again with the columns, as in columns=symbol:1,quantity:3,cost:4';
  const hasAsset = /\b(symbol|name|isin):/i.test(typed);
  const hasMenus = ['discord', 'slack'].includes(context.scope.platform);
  if (!hasMenus || (hasAsset && /\bquantity:/i.test(typed))) return new UserError(`${message} Or ${hint}. ${starts}`);
  const ticket = await keepFile(sent, context);
  const earlier = hasAsset || /\bquantity:/i.test(typed) ? `${typed},` : '';
  const options = (preview[0] ?? []).slice(0, MOST_OPTIONS).flatMap((heading, i) => {
    const cells = preview.slice(1).flatMap((row) => row[i] || []);
    if (cells.length === 0 || earlier.includes(`:${i + 1},`)) return [];
    const meaning = hasAsset ? 'quantity' : cells.some((cell) => / |\p{Ll}/u.test(cell)) ? 'name' : 'symbol';
    const command = `/portfolio import ${ticket} columns="${earlier}${meaning}:${i + 1}"${account ? ` account="${account}"` : ''}`;
    return {
      label: clipped(`${i + 1}: ${heading}`, 40),
      description: clipped(cells.join(', '), 60),
      command,
      inPlace: true,
    };
  });
  const asked = hasAsset ? 'Which column has the number of units?' : 'Which column names the asset?';
  return new Unconfirmed({
    question: asked,
    consequence: `${hasAsset ? '' : `${message}\n`}Nothing has changed yet. Pick a column below, or ${hint}. ${starts}`,
    yes: { label: 'Help', command: '/help portfolio import' },
    menu: { placeholder: asked, options },
    harmless: true,
  });
}

/** A fund with only a name has no listing to give it a currency, and nothing but the file to give it a value. */
function withOwnCurrency(read: FileContents, currency: string): FileContents {
  const named = read.holdings.filter(({ asset, symbol, isin }) => !(asset ?? symbol ?? isin));
  const plain = new Set(named.filter(({ price, quotedIn }) => price && !(price.currency ?? quotedIn)));
  const unvalued = named.filter(({ price, cost }) => !(price ?? cost));
  const notes = [...read.notes];
  if (plain.size > 0)
    notes.push(`The file gives no currency for ${someOf([...plain].map(labelOf))}, so ${currency} was assumed.`);
  if (unvalued.length > 0)
    notes.push(
      `No value was found for ${someOf(unvalued.map(labelOf))}. If the file has one, pick it, as in columns=value:5.`,
    );
  return {
    ...read,
    notes,
    holdings: read.holdings.map((each) => (plain.has(each) ? { ...each, quotedIn: currency } : each)),
  };
}

/** Reads a file with the columns that the member picked, now or before. Where they are unclear, it asks. */
export async function readOrAsk(
  sent: SentFile,
  context: Context,
  columns?: string,
  account?: string,
): Promise<FileContents> {
  const { services, scope } = context;
  const { layouts: remembered } = await storedOf(services, scope.user);
  const { holdingsIn } = await import('./import/holdings.ts');
  try {
    const read = await holdingsIn(services.market, sent.bytes, sent.name, { columns, remembered });
    return withOwnCurrency(read, context.settings.currency);
  } catch (error) {
    if (!(error instanceof UnclearColumns) || error.preview.length === 0) throw error;
    throw await question(error, sent, context, columns, account);
  }
}

/** Only a choice that led to an import is kept. `auto` drops it. */
export async function rememberColumns({ services, scope }: Context, layout?: string, columns?: string): Promise<void> {
  if (!layout || !columns) return;
  await changeStored(services, scope.user, (stored) => {
    const others = Object.entries(stored.layouts ?? {}).filter(([key]) => key !== layout);
    const all = columns === 'auto' ? others : [...others, [layout, columns]];
    return { ...stored, layouts: Object.fromEntries(all.slice(-MOST_REMEMBERED)) };
  });
}
