import type { IsoDate } from '../../../lib/dates.ts';

export interface Money {
  /** In a major currency unit. */
  amount: number;
  /** Without it, the asset's own. */
  currency?: string;
}

/** One holding of a file. At least one of `symbol`, `isin` and `name` is set. */
export interface Position {
  line: number;
  symbol?: string;
  isin?: string;
  name?: string;
  /** Set only where the file says so, as our own export does. */
  type?: string;
  /** The file calls it a share or a fund, so it is not the coin with that symbol. */
  isSecurity?: true;
  /** The currency that the file quotes it in. It tells a foreign listing from a US namesake. */
  quotedIn?: string;
  /** Above zero. */
  quantity: number;
  /** What one unit cost. */
  cost?: Money;
  /** What the file says that one unit is worth. */
  price?: Money;
  /** The day on which the quantity was true, where the file tells. Only later splits are still to be applied. */
  date?: IsoDate;
}

/** Cash, a deposit, a money-market fund, or a bond with no ticker. Its row is among the skipped ones too. */
export interface Cash {
  label: string;
  /** Below zero for a debit. */
  amount: number;
  currency?: string;
  kind?: 'bonds';
}

/** Units that came or left, in the shares that the file ends with. */
export interface Trade {
  line: number;
  day?: number;
  /** Its day and month may be the other way round. */
  isDayUnsure?: boolean;
  units: number;
  price?: Money;
  cost?: Money;
}

export interface Skipped {
  line: number;
  /** The row's symbol or label. Never an account number. */
  label: string;
  reason: string;
}

export interface ReadAs {
  kind: 'positions' | 'transactions';
  format: 'csv' | 'xlsx' | 'ofx' | 'text';
  /** The heading that the quantities stand under, in a table that has one. */
  quantityColumn?: string;
  /** Its headings speak of investments. */
  namesFunds?: true;
}

export interface Positions {
  /** A position that was built from transactions comes with them. */
  positions: (Position & { trades?: Trade[] })[];
  cash: Cash[];
  skipped: Skipped[];
  /** Assets that are left out, since the transactions do not settle their quantity. */
  doubts: Skipped[];
  /** Remarks on the file as a whole. */
  notes: string[];
  readAs: ReadAs;
  /** A digest of the headings that `columns=` was applied to. */
  layout?: string;
}
