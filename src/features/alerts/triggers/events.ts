import type { Services } from '../../../core/services.ts';
import { addDays, dateOf, daysBetween, HOUR_MS, type IsoDate, toDay } from '../../../lib/dates.ts';
import type { Filing, FilingKind } from '../../../market/events.ts';
import type { Asset, Reading, ReadOptions } from '../../../market/provider.ts';
import { pause } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import type { Statement } from '../../../scoring/statements.ts';
import { applyProfile, NO_CHOICES } from '../../../store/criteria.ts';
import type { Alert, Severity } from '../alert.ts';
import { missingInputs } from '../missing-inputs.ts';
import type { Step, Trigger } from '../subscription.ts';
import { effectsOfReport, isLaterPeriod, newestStatement, readBeforeReport } from './new-report.ts';
import { alertAsset, forWatches, readFirsthand, readWatched, unlessFailed, type Watched } from './watched.ts';

/** A filing can be listed some days after its date. */
const LISTED_LATE_DAYS = 7;
/** For this many days after a report, each check asks for its figures. Then the daily refresh finds them. */
const FIGURES_DUE_DAYS = 2;
/** "Tomorrow" is said only once the day has begun all over the Americas. */
const DAY_BEGINS_MS = 8 * HOUR_MS;

const SEVERITIES: Readonly<Partial<Record<FilingKind, Severity>>> = {
  bankruptcy: 'high',
  restatement: 'high',
  delisting: 'medium',
  late_report: 'medium',
  auditor: 'low',
};

/** What a channel has been told of one company. */
interface Told {
  /** Filings up to this date are old, whatever their number. */
  oldTo: IsoDate;
  /** The dates of the later ones that were seen, by accession number. It is absent until a list has been read. */
  seen?: Record<string, IsoDate>;
  /** The end of the newest period whose figures were seen. */
  period?: IsoDate;
  /** The day of the last results that were announced as due. */
  due?: IsoDate;
}

interface EventsState {
  checkedOn: IsoDate;
  told: Record<string, Told>;
}

/** What one check knows of a company. An outage leaves a part out. */
interface Company {
  filings?: Filing[];
  newest?: Statement;
  nextEarnings?: Reading['snapshot']['nextEarnings'];
  /** What `newest` did, under a space's criteria. */
  effects(profile: string): Promise<Pick<Alert, 'reasons' | 'extra'> | undefined>;
}

async function readCompany(services: Services, asset: Asset, today: IsoDate, options: ReadOptions): Promise<Company> {
  const list = await unlessFailed(services, asset, services.market.filings(asset, options));
  // An older copy must not be the first list that a channel sees, or what it lacks would later pass for news.
  const filings = list?.origin.warnings.length === 0 ? list.filings : undefined;
  let reading = await readFirsthand(services, asset, options);
  const report = filings?.find(({ periodEnd }) => periodEnd);
  const cached = reading && newestStatement(reading)?.periodEnd;
  const isBehind = report?.periodEnd && cached && isLaterPeriod(report.periodEnd, cached);
  if (isBehind && daysBetween(report.date, today) <= FIGURES_DUE_DAYS)
    reading = await readFirsthand(services, asset, { ...options, statementsAfter: services.now() });
  // A vendor that stands in for the statements may be a period ahead or behind.
  const after = reading && !missingInputs(reading).some(({ input }) => input === 'statements') ? reading : undefined;
  let before: Promise<Reading | undefined> | undefined;
  const effects = new Map<string, Pick<Alert, 'reasons' | 'extra'>>();
  return {
    filings,
    newest: after && newestStatement(after),
    nextEarnings: reading?.snapshot.nextEarnings,
    async effects(profile) {
      if (!after || effects.has(profile)) return effects.get(profile);
      before ??= readBeforeReport(services, after, today, options);
      effects.set(profile, effectsOfReport(after, await before, applyProfile(services.config.settings, profile)));
      return effects.get(profile);
    },
  };
}

const isFriday = (date: IsoDate): boolean => toDay(date) % 7 === 1;
const later = (a: IsoDate, b: IsoDate): IsoDate => (a > b ? a : b);

/** The filings that are new, oldest first, and what to remember. A list that has lost some forgets none. */
function newFilings(told: Told, filings: readonly Filing[] | undefined): [Filing[], Told] {
  if (!filings) return [[], told];
  const fresh = filings.filter(({ id, date }) => date > told.oldTo && !told.seen?.[id]);
  const newest = fresh[0]?.date ?? told.oldTo;
  // The first list shows what was there already, so that a filing later on that same day is new.
  const oldTo = told.seen
    ? later(told.oldTo, addDays(newest, -LISTED_LATE_DAYS))
    : addDays(told.oldTo, -LISTED_LATE_DAYS);
  const known = [...Object.entries(told.seen ?? {}), ...filings.map(({ id, date }) => [id, date] as const)];
  return [fresh.toReversed(), { ...told, oldTo, seen: Object.fromEntries(known.filter(([, date]) => date > oldTo)) }];
}

const filingAlert = (asset: Asset, { id, kind, form, date, what, url }: Filing): Alert => ({
  kind: 'filing',
  severity: SEVERITIES[kind] ?? 'info',
  date,
  asset: alertAsset(asset),
  headline: `${asset.symbol} ${what}`,
  url,
  reasons: [],
  extra: { event: kind, form, accession_number: id },
});

async function newsOf(
  { asset, found }: Watched<Company>,
  before: Told,
  profile: string,
  today: IsoDate,
): Promise<[Alert[], Told]> {
  const [fresh, told] = newFilings(before, found?.filings);
  const { newest, nextEarnings, filings = [] } = found ?? {};
  const plain = { severity: 'info', date: today, asset: alertAsset(asset), reasons: [] } satisfies Partial<Alert>;
  const alerts = new Map<Filing | string, Alert>(fresh.map((filing) => [filing, filingAlert(asset, filing)]));

  const isNewPeriod = newest && (!told.period || isLaterPeriod(newest.periodEnd, told.period));
  const report = filings.find(
    ({ periodEnd: end }) =>
      end && newest && !isLaterPeriod(end, newest.periodEnd) && !isLaterPeriod(newest.periodEnd, end),
  );
  const announced = report && alerts.get(report);
  if (isNewPeriod && (told.period || announced)) {
    const headline = `${asset.symbol} has new figures, to ${newest.periodEnd}`;
    const alert = announced ?? {
      ...plain,
      kind: 'filing',
      date: newest.filed ?? today,
      headline,
      url: report?.url,
      extra: { event: 'report' },
    };
    const effects = await found?.effects(profile);
    alerts.set(report ?? 'report', { ...alert, ...effects, extra: { ...alert.extra, ...effects?.extra } });
  }

  // A vendor's estimate is often out by a week.
  const due = nextEarnings?.date === addDays(today, 1) && !nextEarnings.estimated ? nextEarnings.date : told.due;
  if (due !== told.due) {
    const headline = `${asset.symbol} reports results tomorrow`;
    alerts.set('due', {
      ...plain,
      kind: 'earnings_soon',
      headline,
      reasons: [`They are due on ${due}`],
      extra: { earnings_date: due },
    });
  }
  return [[...alerts.values()], { ...told, due, period: isNewPeriod ? newest.periodEnd : told.period }];
}

export const eventsTrigger: Trigger<unknown, EventsState> = {
  kind: 'events',
  job: 'monitor',
  describe: () => 'Results and filings of watched companies',
  async check(subscriptions, services, given) {
    const options = forWatches(given);
    const date = options.asOf ?? dateOf(services.now());
    const today = options.asOf ?? dateOf(services.now() - DAY_BEGINS_MS);
    const isCompany = (asset: Asset): boolean => traitsOf(asset.type).hasStatements;
    const watched = await readWatched(services, subscriptions, options, async (asset) =>
      isCompany(asset) ? readCompany(services, asset, date, options) : undefined,
    );
    const steps: Step<unknown, EventsState>[] = [];
    for (const subscription of subscriptions) {
      await pause();
      const { row, state } = subscription;
      const next: EventsState = { checkedOn: date, told: {} };
      const alerts: Alert[] = [];
      for (const watch of (watched.get(row.channel) ?? []).filter(({ asset }) => isCompany(asset))) {
        // A new watch began after the last check, and by the session that followed its last close.
        const added = addDays(watch.addedOn, isFriday(watch.addedOn) ? 3 : 1);
        const began = later(state?.checkedOn ?? dateOf(row.created_at), added);
        const known = state?.told[watch.asset.id] ?? { oldTo: began };
        // A date that was stored while the clock was ahead would silence the company until then.
        const before = known.oldTo > date ? { ...known, oldTo: date } : known;
        const [news, told] = await newsOf(watch, before, row.profile ?? NO_CHOICES, today);
        alerts.push(...news);
        next.told[watch.asset.id] = told;
      }
      steps.push({ subscription, state: next, alerts });
    }
    return steps;
  },
};
