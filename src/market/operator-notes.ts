import type { Log } from '../runtime/log.ts';

/** Skipped rows and symbols, a file's encoding, and any sentence that names a setting or `aplus doctor`. */
const ABOUT_THE_INSTALL = /^(?:Skipped )?\S+\.csv\b|^Skipped [\d,]+ (?:more bad row|listed symbol)/;
const ADVICE = /\baplus doctor\b|\b[A-Z]{4,}(?:_[A-Z]+)+\b/;

/** Leaves out what only whoever runs the bot can mend. The log, `aplus doctor` and the JSON still have it. */
export function forMembers(warnings: readonly string[]): string[] {
  return warnings
    .filter((warning) => !ABOUT_THE_INSTALL.test(warning))
    .map((warning) =>
      warning
        .split(/(?<=\.) /)
        .filter((sentence) => !ADVICE.test(sentence))
        .join(' '),
    )
    .filter(Boolean);
}

const MOST_REMEMBERED = 1000;

/** Logs each warning that members do not see in full, once. */
export function operatorLog(log: Log | undefined): (warnings: readonly string[]) => void {
  const logged = new Set<string>();
  return (warnings) => {
    for (const warning of warnings) {
      if (logged.has(warning) || forMembers([warning])[0] === warning) continue;
      if (logged.size >= MOST_REMEMBERED) logged.clear();
      logged.add(warning);
      log?.info({ warning }, 'the market data needs attention');
    }
  };
}
