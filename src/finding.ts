/** One line of `aplus doctor`. */
export interface Finding {
  status: 'ok' | 'warn' | 'fail';
  text: string;
  /** How to mend it. */
  fix?: string;
}
