/** One line of `aplus doctor`. */
export interface Diagnostic {
  status: 'ok' | 'warn' | 'fail';
  text: string;
  /** How to mend it. */
  fix?: string;
  /** What was read, for the JSON and the report. */
  details?: string[];
  /** Stands in for `text` in a report, where that may tell what someone holds, watches or has typed. */
  publicText?: string;
}
