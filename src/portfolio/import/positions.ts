/** One row of a file that is a holding. At least one of `symbol`, `isin` and `name` is set. */
export interface Position {
  line: number;
  symbol?: string;
  isin?: string;
  name?: string;
  /** Set only where the file says so, as our own export does. */
  type?: string;
  /** Above zero. */
  quantity: number;
  /** What one unit cost, in a major currency unit. With no `currency`, the asset's own. */
  cost?: { amount: number; currency?: string };
}

export interface Skipped {
  line: number;
  /** The row's symbol or label. Never an account number. */
  label: string;
  reason: string;
}

export interface Positions {
  positions: Position[];
  skipped: Skipped[];
  /** Remarks on the file as a whole. */
  notes: string[];
}
