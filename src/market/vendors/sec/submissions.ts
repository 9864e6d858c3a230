import { z } from 'zod';
import { unique } from '../../../lib/collections.ts';
import { daysBetween, type IsoDate, isIsoDate } from '../../../lib/dates.ts';
import { listed } from '../../../lib/format.ts';
import type { Filing, FilingKind } from '../../events.ts';

const column = z.array(z.string().catch(''));

/** The columns are parallel, so a bad cell keeps its place. */
export const SUBMISSIONS = z.object({
  filings: z.object({
    recent: z.object({
      accessionNumber: column,
      filingDate: column,
      form: column,
      reportDate: column.default([]),
      items: column.default([]),
    }),
  }),
});

interface Submission {
  id: string;
  date: IsoDate;
  form: string;
  /** The end of a report's period, or the day of an 8-K's event. */
  about?: IsoDate;
  items: string[];
}

type Meaning = readonly [kind: FilingKind, what: string];

/** An 8-K's items, gravest first. Each wording covers all that its item is used for, since the text is not read. */
const ITEMS: readonly (readonly [item: string, ...Meaning])[] = [
  ['1.03', 'bankruptcy', 'reported a bankruptcy or receivership'],
  ['4.02', 'restatement', 'said that earlier accounts can no longer be relied on'],
  ['5.01', 'takeover', 'reported a change in who controls it'],
  ['3.01', 'delisting', 'reported a delisting notice or a change of listing'],
  ['2.01', 'takeover', 'completed a take-over, or a large purchase or sale'],
  ['4.01', 'auditor', 'reported a change of auditor'],
  ['2.02', 'results', 'announced results'],
  ['5.02', 'officers', 'reported a change of officers, directors or their pay'],
];
const EARLY_FIGURES: Meaning = ['early_figures', 'gave early figures, ahead of its results'];
/** Amendments under these items add exhibits and details to what was already told. */
const OFTEN_AMENDED: readonly string[] = ['2.01', '2.02', '5.02'];

const REPORT = /^(10-[KQ]T?|[24]0-F)$/;
/** The buyer's list has these as well as the target's. */
const DEAL = /^(425|SC TO-T|SC ?14D9C?|SC 13E3|(PRE|DEF)M14[AC])$/;
/** One deal brings dozens of forms, so only the first after this many days without one is news. */
const NEW_DEAL_DAYS = 120;
/**
 * These many days after the last reported period, the next quarter has only just ended and no company has its results.
 * Tesla then files its deliveries under the item for results.
 */
const QUARTER_END_DAYS = { from: 85, to: 97 };
const WITH_REPORT_DAYS = 7;

function itemMeanings({ form, date, about, items }: Submission, earlier: readonly Submission[]): Meaning[] {
  const isNews = (item: string): boolean =>
    form === '8-K' ||
    !(OFTEN_AMENDED.includes(item) || earlier.some((each) => each.about === about && each.items.includes(item)));
  const report = earlier.find((each) => REPORT.test(each.form));
  // A small company may take 90 days over its year, and announce those results along with the report.
  const days = report?.about && daysBetween(report.date, date) > WITH_REPORT_DAYS ? daysBetween(report.about, date) : 0;
  const isEarly = days >= QUARTER_END_DAYS.from && days <= QUARTER_END_DAYS.to;
  return ITEMS.filter(([item]) => items.includes(item) && isNews(item)).map(([, kind, what]) =>
    kind === 'results' && isEarly ? EARLY_FIGURES : [kind, what],
  );
}

/** `earlier` is newest first. Form 25 is left out, since nearly all of them remove a bond that has matured. */
function meaningsOf(submission: Submission, earlier: () => Submission[]): Meaning[] {
  const { form, date } = submission;
  const span = form.includes('Q') ? 'quarterly' : 'annual';
  if (form === '8-K' || form === '8-K/A') return itemMeanings(submission, earlier());
  if (REPORT.test(form)) return [['report', `filed its ${span} report`]];
  if (/^NT (10-[KQ]|20-F)$/.test(form)) return [['late_report', `said that its ${span} report will be late`]];
  if (!DEAL.test(form)) return [];
  const last = earlier().find((each) => DEAL.test(each.form));
  return last && daysBetween(last.date, date) <= NEW_DEAL_DAYS
    ? []
    : [['takeover', 'is a party to a proposed merger or take-over']];
}

/** The filings that matter, newest first. */
export function filingsOf({ filings: { recent } }: z.infer<typeof SUBMISSIONS>, cik: number): Filing[] {
  const submissions = recent.accessionNumber
    .map((id, i): Submission => {
      const about = recent.reportDate[i] ?? '';
      return {
        id,
        date: recent.filingDate[i] ?? '',
        form: recent.form[i] ?? '',
        about: isIsoDate(about) ? about : undefined,
        items: recent.items[i]?.match(/\d\.\d\d/g) ?? [],
      };
    })
    .filter(({ id, date }) => /^\d{10}-\d\d-\d{6}$/.test(id) && isIsoDate(date))
    .sort((a, b) => Number(a.date < b.date) - Number(a.date > b.date));
  const filings = submissions.flatMap((submission, i): Filing[] => {
    const { id, form, date, about } = submission;
    const meanings = meaningsOf(submission, () => submissions.slice(i + 1));
    const kind = meanings[0]?.[0];
    if (!kind) return [];
    const what = listed(unique(meanings.map(([, each]) => each)));
    const url = `https://www.sec.gov/Archives/edgar/data/${cik}/${id.replaceAll('-', '')}/${id}-index.htm`;
    return [{ id, kind, form, date, what, periodEnd: kind === 'report' ? about : undefined, url }];
  });
  // A filing is listed once for each role that the company has in it.
  return [...new Map(filings.map((filing) => [filing.id, filing])).values()];
}
