import type { IsoDate } from '../lib/dates.ts';

export type FilingKind =
  | 'bankruptcy'
  | 'restatement'
  | 'delisting'
  | 'takeover'
  | 'late_report'
  | 'auditor'
  | 'results'
  | 'early_figures'
  | 'report'
  | 'officers';

/** A filing that matters to a shareholder. */
export interface Filing {
  /** Its accession number, which alone tells a new filing from an old one. */
  id: string;
  /** Of the gravest thing in it. */
  kind: FilingKind;
  form: string;
  date: IsoDate;
  /** What the company did, to follow its name: "announced results". */
  what: string;
  /** The last day that a report covers. */
  periodEnd?: IsoDate;
  url: string;
}

/** Another's words, which may hold anything. */
export interface Headline {
  title: string;
  publisher: string;
  /** In milliseconds since 1970. */
  time: number;
  url?: string;
}
