import { plainWords } from '../columns.ts';
import type { SheetRow } from '../rows.ts';
import { cellOf, type Section } from '../sections.ts';

/**
 * What a transaction does. `earned` units come from units that are already held, `signed` ones go the way that their
 * sign says, and `internal` ones stay with their owner.
 */
export type Action =
  | 'buy'
  | 'sell'
  | 'in'
  | 'out'
  | 'earned'
  | 'split'
  | 'reverseSplit'
  | 'convert'
  | 'signed'
  | 'internal'
  | 'payout'
  | 'fee'
  | 'option'
  | 'reversal';

/** Some brokers put the security's name behind the action, and a fund's name may have any word in it. */
const LEADING_WORDS = 5;

/** Matches any of the phrases as whole words. In a phrase, `_` is a space and `*` is the rest of a word. */
function anyOf(phrases: string): RegExp {
  const choices = phrases.trim().split(/\s+/).join('|').replaceAll('_', ' ').replaceAll('*', '\\S*');
  return new RegExp(`(?:^| )(?:${choices})(?: |$)`);
}

/** The first that matches wins, so "Verkauf" is no "Kauf" and "Dividend received" is no delivery. */
const VOCABULARY: readonly (readonly [Action, RegExp])[] = [
  ['reversal', anyOf('cancel* storn* reversal reversed correction annul* makul* bcxl scxl')],
  ['option', /^(bto|sto|btc|stc|oexp|oasgn|oexcs|oca)$/],
  ['buy', /^(you )?(bought|buy|kauf|koop|achat|compra) (?!fee|tax|commission)|^(b|k|bot)$/],
  ['sell', /^(you )?(sold|sell|verkauf|verkoop|vente|venta) (?!fee|tax|commission)|^(s|v|sld)$/],
  ['reverseSplit', anyOf('reverse_(stock_)?split r_s ^spr$ regroupement contrasplit raggruppamento omvand_split')],
  ['split', anyOf('*split splitsing ^spl$ desdobr* frazionamento division')],
  ['earned', anyOf('reinv* drip wiederanlage herbeleg* stock_div* scrip ^sdiv$ bonus_(issue|shares) gratisaktien')],
  ['earned', anyOf('(stak*|lockup|inflation)_(income|rewards?) ^staking$ compound_interest')],
  ['in', anyOf('rewards? cashback airdrop rebate bonus free_?share* vest* mining')],
  ['fee', anyOf('*fees? tax* commission *gebuhr* *steuer* frais *belasting comision* ritenuta rit *skatt')],
  [
    'payout',
    anyOf(`*dividend* div cdiv mdiv interests? coupon cap_gain capital_gains? cash_in_lieu ausschuttung zinsen ertrag
      provento cedola utdelning utbytte udbytte osinko dywidenda rendimento property`),
  ],
  ['internal', anyOf('(un)?stak* (un)?lock* earn_flexible earn_locked')],
  [
    'sell',
    anyOf(`sell* sold sale close_buy position_closed close_position redemption *verkauf *verkoop verkocht vente venta
      vendita venda vende salj salt sald salg solgt myynti sprzedaz prodej satis eladas продажа *売* *卖* *賣* 매도`),
  ],
  [
    'buy',
    anyOf(`buy* bought purchase* open_position savings_plan contribution* *kauf sparplan* *koop gekocht achat souscription compra
      suscripcion acquisto kop kopt kjøp* køb* osto kupno zakup nakup alıs alis vetel покупка *買* *买* 매수`),
  ],
  ['convert', anyOf('convert* swap')],
  [
    'out',
    anyOf(`(transfer*|delivery|journal|exchange)_(out*) ^out$ send sent withdraw* spend acato ausbuchung auslieferung ausgang
      uttag retrait retiro prelievo`),
  ],
  [
    'in',
    anyOf(`(transfer*|delivery|journal|exchange)_(in|incoming|inbound) ^in$ receive* deposit* acati ^rec$ spin_?off ^soff$
      einbuchung einlieferung eingang insattning`),
  ],
  [
    'signed',
    anyOf(`transfer* journal* trade exchange* conversion merger name_change symbol_change ^mrgs$ ^sxch$ ^conv$ *ubertrag
      umtausch fusion`),
  ],
];

export function actionIn(text: string): Action | undefined {
  if (text === '') return undefined;
  const words = plainWords(text.slice(0, 100)).split(' ', LEADING_WORDS).join(' ');
  return VOCABULARY.find(([, form]) => form.test(words))?.[0];
}

export const isTrade = (action: Action | undefined): boolean => action === 'buy' || action === 'sell';

/** What the row says that it does, from the most exact column to the least. */
export const actionCellsOf = (section: Section, row: SheetRow): string[] =>
  (['side', 'direction', 'action', 'type'] as const).map((meaning) => cellOf(section, row, meaning)).filter(Boolean);

/** A vague word such as "Trade" gives way to a column that says more. */
export function actionOf(section: Section, row: SheetRow): Action | undefined {
  const cells = actionCellsOf(section, row);
  const words = cells.length > 0 ? cells : [cellOf(section, row, 'note')];
  const actions = words.flatMap((cell) => actionIn(cell) ?? []);
  return actions.find((each) => each === 'reversal') ?? actions.find((each) => each !== 'signed') ?? actions[0];
}

const UNFILLED = anyOf(`cancel* rejected expired failed pending open working queued submitted declined reverted unfilled
  not_(executed|filled) nicht_ausgefuhrt storniert gestrichen abgelehnt abgelaufen offen geannuleerd annul* anulad*`);
const FILLED =
  anyOf(`filled executed complete* done settled success* confirmed distributed closed finished ok ausgefuhrt abgerechnet
  uitgevoerd execute* ejecutad* eseguit* executad*`);

export function statusIn(text: string): 'filled' | 'unfilled' | 'unknown' {
  const words = plainWords(text);
  if (/part|teil/.test(words)) return 'unknown';
  if (UNFILLED.test(words)) return 'unfilled';
  return words === '' || FILLED.test(words) ? 'filled' : 'unknown';
}
