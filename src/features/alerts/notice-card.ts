import { bullets, type Card, card, errorCard, lines, linkTo, type Section, type Tone } from '../../core/card.ts';
import { NOT_ADVICE } from '../../core/card-parts.ts';
import { axisPrice, priceChart, pricesUpTo } from '../../core/charts/prices.ts';
import type { Chart } from '../../core/charts/svg.ts';
import { unique } from '../../lib/collections.ts';
import { capitalized, count, formatFigure, listed, money, plural } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import { queryFor } from '../../market/symbols.ts';
import type { Alert, AlertKind, Notice, Severity } from './alert.ts';
import { isRebase, NOT_THE_MARKET } from './alert.ts';
import { isBigMove, movesParts } from './moves-card.ts';

/** In the order in which a message lists them. */
const HEADLINES: Readonly<Record<AlertKind, string>> = {
  condition_met: 'met its condition',
  big_move: 'made a big move',
  filing: 'made a filing',
  a_plus_lost: 'lost A+ status',
  a_plus_gained: 'gained A+ status',
  status_rebased: 'was regraded',
  grade_down: 'was downgraded',
  grade_up: 'was upgraded',
  regime_changed: 'The market regime changed',
  a_plus_discovered: 'is newly A+',
  symbol_changed: 'is a new ticker for a watched company',
  no_firm_grade: 'cannot be graded firmly',
  earnings_soon: 'reports soon',
  alert_adjusted: 'had an alert adjusted',
  alert_expired: 'An alert has expired',
};
const ORDER: readonly string[] = Object.keys(HEADLINES);
/** These are no result of the checklist. */
const PLAIN_NEWS: readonly AlertKind[] = [
  'big_move',
  'filing',
  'earnings_soon',
  'condition_met',
  'alert_adjusted',
  'alert_expired',
  'symbol_changed',
];
const SEVERITIES: readonly Severity[] = ['high', 'medium', 'low', 'info'];

const points = (score: number): string => (score * 100).toFixed(1);

const headlineOf = ({ asset, kind, headline }: Alert): string =>
  headline ?? [asset?.symbol, HEADLINES[kind]].filter(Boolean).join(' ');

export function moveOf({ from, to }: Alert): string | undefined {
  return to && `${from ? `${from.grade} ${points(from.score)} → ` : ''}${to.grade} ${points(to.score)}`;
}

export const oneLine = (alert: Alert): string =>
  [`${alert.date}: ${headlineOf(alert)}`, moveOf(alert)].filter(Boolean).join(', ');

function section(alert: Alert, headed: boolean): Section {
  const { asset, date, from, price, severity, reasons, alternatives, url } = alert;
  const when = from ? `${from.date} to ${date}` : date;
  const multiple = alert.priceEarnings && `P/E ${formatFigure(alert.priceEarnings, 'ratio')}`;
  const facts = [moveOf(alert), asset?.name, multiple, when, from && severity !== 'info' && `${severity} severity`];
  const others = alternatives?.map(({ symbol, score }) => `${symbol} (${points(score)})`) ?? [];
  const link = linkTo(url?.split('/')[2] ?? '', url);
  return {
    heading: headed ? headlineOf(alert) : undefined,
    rows: [
      ...lines(facts.filter(Boolean).join(' · '), headed && price && `Closed at ${money(price.value, price.currency)}`),
      ...bullets(reasons),
      ...(link ? [{ text: 'Read it at the source:', link }] : []),
      ...lines(others.length > 0 && `A+ now, of the same type: ${listed(others)}`),
    ],
  };
}

function toneOf({ kind, severity, tone }: Alert): Tone {
  if (tone) return tone;
  if (kind === 'a_plus_gained' || kind === 'a_plus_discovered') return 'excellent';
  return severity === 'high' || severity === 'medium' ? 'poor' : severity === 'low' ? 'fair' : 'neutral';
}

/** One section for all of them, since an upgrade can regrade hundreds. */
function rebasedSection(alerts: readonly Alert[], headed: boolean): Section {
  const causes = unique(alerts.flatMap(({ reasons }) => reasons));
  return {
    heading: headed ? 'Regraded' : undefined,
    rows: [
      ...lines(`${NOT_THE_MARKET}.`, ...(causes.length === 1 ? causes.map((cause) => `${cause}.`) : [])),
      ...alerts.map((alert) => ({
        label: alert.asset?.symbol,
        text: [
          `${alert.to?.grade === 'A+' ? 'now' : 'no longer'} A+: ${moveOf(alert)}`,
          ...(causes.length > 1 ? alert.reasons : []),
        ].join('. '),
      })),
    ],
  };
}

const inOrder = (alerts: readonly Alert[]): Alert[] =>
  alerts.toSorted(
    (a, b) =>
      ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind) || SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );

/** An alert with a headline of its own is no change of grade. */
const moreOf = (amount: number, like?: Alert): string =>
  like?.headline ? `${count(amount)} more` : plural(amount, 'more change');

function alertsCard(given: readonly Alert[]): Card {
  const alerts = inOrder(given);
  const rebased = alerts.filter(isRebase);
  const others = alerts.filter((alert) => !isRebase(alert));
  const first = (others[0] ?? rebased[0]) as Alert;
  const many = alerts.length > 1;
  const assets = [...alerts.flatMap(({ asset }) => asset ?? []), ...(first.alternatives ?? [])];
  const links = [...new Map(assets.map((asset) => [asset.id, asset])).values()].map((asset) => ({
    label: asset.symbol,
    command: `/score "${queryFor(asset)}"`,
  }));
  const more = many ? `, and ${moreOf(alerts.length - 1, first)}` : '';
  return card({
    title:
      others.length === 0 && many ? `${count(alerts.length)} watched assets were regraded` : headlineOf(first) + more,
    subtitle: !many && first.price ? `Closed at ${money(first.price.value, first.price.currency)}` : undefined,
    tone: toneOf(first),
    sections: [
      ...others.map((alert) => section(alert, many)),
      ...(rebased.length > 0 ? [rebasedSection(rebased, others.length > 0)] : []),
    ],
    ...(many && alerts.every(isBigMove) && movesParts(alerts)),
    footer: [alerts.every(({ kind }) => PLAIN_NEWS.includes(kind)) ? 'Not a forecast or advice.' : NOT_ADVICE],
    ...(links.length > 1 ? { menu: { placeholder: 'Open an asset', options: links } } : { buttons: links }),
  });
}

const SAMPLE: Alert = {
  kind: 'a_plus_lost',
  severity: 'medium',
  date: '2000-01-31',
  asset: { id: 'stock:SAMPLE', type: 'stock', symbol: 'SAMPLE', name: 'A made-up company' },
  from: { grade: 'A+', score: 0.96, date: '2000-01-28' },
  to: { grade: 'A', score: 0.92 },
  reasons: ['12-month return: 12% → -5% (-4.0 points)'],
};

export function noticeCard(notice: Notice): Card {
  if (notice.kind === 'alerts') return alertsCard(notice.alerts);
  if (notice.kind === 'sample')
    return { ...alertsCard([SAMPLE]), banner: 'This is a test. The company and its figures are made up.', buttons: [] };
  if (notice.kind === 'scheduled')
    return (
      notice.post?.card ??
      errorCard(`The scheduled ${notice.command} cannot be read, since the portfolio key has changed.`)
    );
  const {
    period,
    watched,
    aPlus,
    pending,
    alerts,
    duringPause,
    regraded = [],
    market,
    breadth,
    moves = [],
    due = [],
  } = notice;
  const changes = [...alerts.map(oneLine), ...regraded];
  return card({
    title: `${capitalized(period)} digest: ${count(aPlus.length)} of ${count(watched)} watched ${aPlus.length === 1 ? 'has' : 'have'} A+ status`,
    subtitle: market,
    sections: [
      {
        heading: period === 'weekly' ? "The week's moves" : "The day's moves",
        rows: [...bullets(moves), ...lines(breadth && `${breadth}.`)],
      },
      {
        heading: 'Grades',
        rows: [
          ...bullets(changes),
          ...lines(
            duringPause
              ? `${plural(duringPause, 'change')} fell in a pause. /history SYMBOL shows each.`
              : changes.length === 0 && 'No change since the last digest.',
            aPlus.length > 0 && `A+ status: ${aPlus.join(', ')}`,
            pending.length > 0 && `Change pending: ${pending.join(', ')}`,
          ),
        ],
      },
      { heading: 'Due in the next seven days', rows: bullets(due) },
    ],
    footer: [NOT_ADVICE],
    buttons: [{ label: 'Show the list', command: '/watch list' }],
  });
}

/** A phone's lock screen shows only a few lines. */
const CHANGES_IN_SUMMARY = 3;

function briefly(alert: Alert): string {
  const { asset, from, to, reasons, headline } = alert;
  const detail = asset || headline ? from && to && `${from.grade} → ${to.grade}` : reasons[0];
  return headlineOf(alert) + (detail ? ` (${detail})` : '');
}

/** The text of a notice's push notification: which assets changed, and how. */
export function noticeSummary(notice: Notice): string {
  if (notice.kind === 'sample') return `This is a test: ${briefly(SAMPLE)}`;
  if (notice.kind === 'scheduled') return notice.owner ? `Your scheduled ${notice.command}` : noticeCard(notice).title;
  const changes = inOrder(notice.alerts).slice(0, CHANGES_IN_SUMMARY).map(briefly);
  const more = notice.alerts.length - changes.length;
  const news = changes.join('; ') + (more > 0 ? `; and ${moreOf(more, notice.alerts[0])}` : '');
  return notice.kind === 'digest'
    ? `${noticeCard(notice).title}. ${[notice.moves?.[0], news].filter(Boolean).join('; ') || 'No changes'}`
    : news;
}

/** For a platform that refused the whole card: each change in a line, with no names, reasons or buttons. */
export function shortNoticeCard(notice: Notice): Card {
  const { banner, title, tone } = noticeCard(notice);
  return card({
    banner,
    title,
    tone,
    sections: [{ rows: bullets('alerts' in notice ? notice.alerts.map(oneLine) : []) }],
    footer: [
      `The full message was refused here. ${notice.kind === 'scheduled' ? `${notice.command} shows it.` : '/history SYMBOL gives the reasons.'}`,
      NOT_ADVICE,
    ],
  });
}

/** The year of prices that led to an alert. A message about several changes has none, since it has no one subject. */
export async function noticeChart(notice: Notice, market: Market): Promise<Chart | undefined> {
  if (notice.kind === 'scheduled') return notice.post?.chart;
  const [alert, another] = notice.kind === 'alerts' ? notice.alerts : [];
  if (!alert?.asset || !(alert.to || alert.kind === 'big_move') || another) return undefined;
  const prices = await pricesUpTo(alert.asset, alert.date, market);
  return prices && priceChart(alert.asset.symbol, prices.closes, axisPrice(prices.currency));
}
