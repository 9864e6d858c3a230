import type { Diagnostic } from '../../lib/diagnostic.ts';
import { listed } from '../../lib/format.ts';

/** A trial of a call that no grade needs. */
interface Extra {
  what: string;
  works: Promise<boolean>;
  /** What is lost while it fails. */
  without: string;
}

/** The finding for a vendor whose main call works. An extra that fails makes it a warning. */
export async function withExtras(text: string, extras: readonly Extra[]): Promise<Diagnostic> {
  const tried = extras.map(async (extra) => ({
    ...extra,
    trouble: await extra.works.then(
      (works) => (works ? undefined : 'It sent none.'),
      (error: Error) => error.message,
    ),
  }));
  const failed = (await Promise.all(tried)).filter(({ trouble }) => trouble);
  if (failed.length === 0) return { status: 'ok', text };
  return {
    status: 'warn',
    text: [text, ...failed.map(({ what, trouble }) => `${what} failed. ${trouble}`)].join(' '),
    fix: `Until that mends, ${listed(failed.map(({ without }) => without))}.`,
  };
}
