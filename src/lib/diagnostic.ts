/** One line of `aplus doctor`. */
export interface Diagnostic {
  status: 'ok' | 'warn' | 'fail';
  text: string;
  /** How to mend it. */
  fix?: string;
}
