import { groupBy, unique } from '../../../lib/collections.ts';
import { dateOf } from '../../../lib/dates.ts';
import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { capitalized, listed, plural, someOf } from '../../../lib/format.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Urgency } from '../../http/urgency.ts';
import type { Vendor } from '../vendor.ts';
import { type Call, PROBES, type Probe } from './probes.ts';

interface Outcome {
  probe: Probe;
  /** `down` is an error, `none` a reply without the asset, `wrong` a wrong shape or unit, and `old` an old date. */
  result: 'sound' | 'skipped' | 'down' | 'none' | 'wrong' | 'old';
  /** What was read, or what is amiss. */
  text: string;
}

const FIXES = {
  down: 'Check the network, and the key or address if it has one.',
  none: 'If the asset still trades, report this with aplus doctor --report FILE.',
  wrong: 'Its format may have changed, so do not rely on its figures. Report this with aplus doctor --report FILE.',
  old: "Check this machine's clock, and any proxy that may keep old replies.",
};

/** What was stored since the check began is fresh, so that the probes share a list that several of them need. */
const policyFrom = (time: number): FetchPolicy => ({
  background: false,
  urgency: new Urgency('user'),
  freshAfter: () => time,
  stale: [],
});

/** Returns nothing if the call is not for this vendor, as a yield is not for Cboe. */
async function tryProbe(
  vendor: Vendor,
  name: Call,
  probe: Probe,
  now: number,
  skip: boolean,
): Promise<Outcome | undefined> {
  const ask = (policy: FetchPolicy): Promise<never> => Reflect.apply(vendor[name] as never, vendor, probe.args(policy));
  // With no request allowed, a vendor that would send one fails or gives an old copy, and any other gives nothing.
  const isServed = (): Promise<boolean> =>
    ask({ ...policyFrom(Number.POSITIVE_INFINITY), cachedOnly: true }).then(
      (reply) => reply !== undefined,
      () => true,
    );
  if (skip) return (await isServed()) ? { probe, result: 'skipped', text: 'skipped' } : undefined;
  try {
    const policy = policyFrom(now);
    const reply = await ask(policy);
    // An older copy that stood in must not hide the outage.
    if (policy.stale[0]) throw policy.stale[0].outage;
    if (reply === undefined && !(await isServed())) return undefined;
    const expected = reply === undefined ? undefined : probe.expect(reply);
    if (!expected) return { probe, result: 'none', text: 'It sent nothing.' };
    const verdicts = Object.entries(expected).map(([label, judge]) => ({ label, ...judge(dateOf(now)) }));
    const fault = (['wrong', 'old'] as const).find((kind) => verdicts.some((each) => each.fault === kind));
    const text = fault
      ? verdicts.flatMap((each) => (each.fault ? `The ${each.label} is ${each.shown}.` : [])).join(' ')
      : verdicts.map(({ label, shown }) => `${label} ${shown}`).join(', ');
    return { probe, result: fault ?? 'sound', text };
  } catch (error) {
    return { probe, result: 'down', text: error instanceof Error ? error.message : String(error) };
  }
}

/** Probes that failed in the same way share a line, so that an outage is told once. */
function describeTrouble(vendor: Vendor, alike: readonly Outcome[], nothingWorks: boolean): Diagnostic[] {
  const [first] = alike;
  if (!first || first.result === 'sound' || first.result === 'skipped') return [];
  const losses = unique(alike.flatMap(({ probe }) => probe.without ?? []));
  const isNeeded = alike.some(({ probe }) => !probe.without);
  const fails = { wrong: true, down: isNeeded, none: nothingWorks, old: false }[first.result];
  const calls = someOf(
    alike.map(({ probe }) => probe.what),
    3,
  );
  return [
    {
      status: fails ? 'fail' : 'warn',
      text: `Provider ${vendor.name}, asked for ${calls}: ${first.text}`,
      fix: fails || isNeeded || first.result === 'old' ? FIXES[first.result] : `Until that mends, ${listed(losses)}.`,
    },
  ];
}

/** Puts a vendor to every probe of every method that it has. `spendAllowance` lets that use up a scarce allowance. */
export async function checkVendor(vendor: Vendor, now: number, spendAllowance: boolean = false): Promise<Diagnostic[]> {
  const spares = Boolean(vendor.scarce) && !spendAllowance;
  const trials = (Object.keys(PROBES) as Call[])
    .filter((name) => vendor[name])
    .flatMap((name) =>
      (PROBES[name] as readonly Probe[])
        .filter(({ notFor }) => notFor !== vendor.name)
        .map((probe) => tryProbe(vendor, name, probe, now, spares && !probe.cheap)),
    );
  const outcomes = (await Promise.all(trials)).filter((outcome) => outcome !== undefined);
  const sound = outcomes.filter(({ result }) => result === 'sound');
  const skipped = outcomes.filter(({ result }) => result === 'skipped').map(({ probe }) => probe.what);
  const tried = outcomes.length - skipped.length;
  const nothingWorks = !outcomes.some(({ result }) => result === 'sound' || result === 'old');
  const troubles = [...groupBy(outcomes, ({ result, text }) => result + text).values()].flatMap((alike) =>
    describeTrouble(vendor, alike, nothingWorks),
  );
  const summary: Diagnostic = {
    status: 'ok',
    text: `Provider ${vendor.name}: ${sound.length} of ${plural(tried, 'check')} passed.`,
    details: sound.map(({ probe, text }) => `${capitalized(probe.what)}: ${text}.`),
  };
  const spared: Diagnostic = {
    status: 'ok',
    text: `Provider ${vendor.name}: to spare its daily allowance, it was not asked for ${listed(skipped)}.`,
    fix: 'aplus doctor --all tries every call.',
  };
  return [...(sound.length > 0 ? [summary] : []), ...troubles, ...(skipped.length > 0 ? [spared] : [])];
}
