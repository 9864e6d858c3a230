import { bullets, type Card, card, lines, type Row, type Section } from '../../core/card.ts';
import {
  type CardOptions,
  customCriteria,
  detailsButton,
  inTerminal,
  NOT_ADVICE,
  readable,
  smallPrint,
} from '../../core/card-parts.ts';
import { capitalized, count, listed, percent, plural, signedPercent } from '../../lib/format.ts';
import { REGIME_NAMES } from '../../scoring/regime-text.ts';
import { typeNamed } from '../../scoring/registry.ts';
import {
  BANDS,
  type BacktestResult,
  type Band,
  type Group,
  HORIZONS,
  type Horizon,
  PRICE_HALVES,
  type RecordResult,
  type StudyResult,
  type Summary,
} from './result.ts';
import { setbacksDetails, setbacksNotes, setbacksTable, setbacksTitle } from './setbacks-card.ts';
import { monthsNeeded } from './summary.ts';
import { caveatsOf, mainHorizon, type Verdict, verdictOf } from './verdict.ts';

export const bandName = (band: Band): string => ({ 'D-F': 'D, F', unrated: 'Unrated' })[band as string] ?? band;

/** Percentage points, with a sign. */
export function points(fraction: number): string {
  const amount = Math.abs(fraction * 100);
  const size = amount < 1000 ? amount.toFixed(1) : count(amount);
  return size === '0.0' ? size : `${fraction < 0 ? '-' : '+'}${size}`;
}

const share = (fraction: number): string => `${Math.round(fraction * 100)}%`;
const range = ({ interval }: Summary): string =>
  interval ? `${points(interval[0])} to ${points(interval[1])}` : 'too few months';
const excess = (summary: Summary): string => `${points(summary.excess)} (${range(summary)})`;

function verdictTitle(result: StudyResult): string {
  const [one, many] = typeNamed(result.type).labels;
  const titles: Record<Verdict, string> = {
    ahead: `A+ ${many} beat the average`,
    behind: `A+ ${many} trailed the average`,
    no_clear_edge: `A+ ${many} showed no clear edge`,
    too_few_months: `Too few months to judge A+ ${many}`,
    no_a_plus: `No ${one} had A+ status`,
  };
  return titles[verdictOf(result)];
}

function headline({ bands, universe, type }: StudyResult, horizon: Horizon): Row[] {
  const summary = bands['A+'].forward[horizon];
  if (!summary) return lines(bands['A+'].count > 0 && `No A+ grade is ${horizon} months old yet.`);
  return lines(
    `In the ${horizon} months after each A+ grade, A+ returned ${signedPercent(summary.return)} and the equal-weight average of all ${count(universe.assets)} ${typeNamed(type).labels[1]} ${signedPercent(summary.benchmark)}: ${points(summary.excess)} points.`,
    summary.interval
      ? `The 95% interval is ${range(summary)} points.`
      : `It may be chance: an interval needs ${monthsNeeded(horizon)} months or more, evenly filled, and A+ has ${summary.months}.`,
  );
}

function bandSection({ bands, universe }: StudyResult, horizon: Horizon): Section {
  const all = universe.forward[horizon];
  const rows = BANDS.flatMap((band) => {
    const summary = bands[band].forward[horizon];
    if (!summary) return [];
    const text = `${excess(summary)} · return ${signedPercent(summary.return)} · drawdown ${share(summary.drawdown)} · n=${count(summary.count)}`;
    return { label: bandName(band), text };
  });
  const total = all && `return ${signedPercent(all.return)} · drawdown ${share(all.drawdown)} · n=${count(all.count)}`;
  return {
    heading: `Next ${horizon} months: points against the average (95% interval)`,
    rows: total ? [...rows, { label: 'All', text: total }] : [],
  };
}

function aPlusSection({ bands, universe, recall, spells, leaders, type }: StudyResult, horizon: Horizon): Section {
  const [own, all, found] = [bands['A+'].forward[horizon], universe.forward[horizon], recall[horizon]];
  const most = leaders.map(({ symbol, months }) => `${symbol} ${months}`).join(', ');
  return {
    heading: 'A+ as a signal',
    rows: lines(
      own && all && `Precision: ${share(own.ahead)} of A+ beat the average, against ${share(all.ahead)} of all.`,
      own && found !== undefined && `Recall: ${percent(found)} of those that beat it were A+.`,
      spells &&
        `A+ lasted a median of ${spells.median} ${spells.median === 1 ? 'month' : 'months'} and at most ${spells.longest}, in ${plural(spells.count, 'spell')} (${spells.open} still running).`,
      spells &&
        `${plural(bands['A+'].assets, ...typeNamed(type).labels)} had it, the first on ${spells.from}. Most months: ${most}.`,
    ),
  };
}

function returnsLine(result: StudyResult): string {
  const horizon = mainHorizon(result.universe.forward);
  const summary = result.outlier ? undefined : result.bands['A+'].forward[horizon];
  const figures =
    summary &&
    ` (${signedPercent(summary.return)} in ${horizon} months, against ${signedPercent(summary.benchmark)} for all)`;
  return `Returns: ${verdictTitle(result).replace(/^(Too|No)/, (word) => word.toLowerCase())}${figures ?? ''}.`;
}

/** What the cheaper and the dearer half of A grades went on to do, against the average. */
function priceHalves({ byPrice, universe }: StudyResult): [name: string, Summary][] {
  return PRICE_HALVES.flatMap((half): [string, Summary][] => {
    const summary = byPrice?.[half].forward[mainHorizon(universe.forward)];
    return summary ? [[half, summary]] : [];
  });
}

function priceLine(result: StudyResult): string | undefined {
  const halves = result.outlier ? [] : priceHalves(result).map(([name, summary]) => `${name} ${excess(summary)}`);
  return halves.length > 0 ? `A grades by P/E, points against all: ${halves.join(', ')}.` : undefined;
}

/** The caveat that matters most, for the short card. */
function mainCaveat({ mode, type, setbacks }: StudyResult): string {
  const many = typeNamed(type).labels[1];
  if (mode !== 'universe') return `These ${many} were picked with hindsight.`;
  return Object.values(setbacks).some(({ fall }) => fall.delisted > 0)
    ? `Some ${many} count only until their prices stop, which flatters failures.`
    : 'Survivors only, which flatters low grades.';
}

function detailSections(result: StudyResult): Section[] {
  const horizon = mainHorizon(result.universe.forward);
  const byRegime = result.regimes.flatMap(({ regime, forward: { [horizon]: summary } }) =>
    summary ? { label: capitalized(REGIME_NAMES[regime]), text: `${excess(summary)} · n=${count(summary.count)}` } : [],
  );
  return [
    { rows: lines(...setbacksDetails(result)) },
    { heading: verdictTitle(result), rows: headline(result, horizon) },
    aPlusSection(result, horizon),
    ...HORIZONS.toReversed().map((each) => bandSection(result, each)),
    {
      heading: `A grades below and above their month's median P/E, next ${horizon} months`,
      rows: priceHalves(result).map(([name, summary]) => ({
        label: capitalized(name),
        text: `${excess(summary)} · return ${signedPercent(summary.return)} · drawdown ${share(summary.drawdown)} · n=${count(summary.count)}`,
      })),
    },
    { heading: `A+ by regime, next ${horizon} months`, rows: byRegime },
    { heading: 'Read with care', rows: bullets([...caveatsOf(result), ...result.warnings]) },
  ];
}

function studyCard(result: StudyResult, options: CardOptions): Card {
  const { outlier, details, warnings } = result;
  const type = typeNamed(result.type);
  const notes = { rows: lines(...setbacksNotes(result), customCriteria(result.settings, [type])) };
  const frame = {
    banner:
      outlier &&
      `${outlier.symbol} alone outweighs all the others (${signedPercent(outlier.return)} in 6 months), so the average return says little.`,
    title: `Backtest: ${setbacksTitle(result) ?? verdictTitle(result)}`,
    subtitle: `${plural(result.universe.assets, ...type.labels)}, graded monthly from ${result.from} to ${result.to} on what was known then`,
    table: setbacksTable(result),
  };
  if (details) {
    const footer = [
      `Counts are of ${type.labels[0]}-months. Drawdown is the mean of their largest falls. Unrated is provisional or not graded.`,
      `Prices to ${result.pricesTo}. Sources: ${listed(result.sources)}.`,
      NOT_ADVICE,
    ];
    return card({ ...frame, sections: [notes, ...detailSections(result)], footer });
  }
  const more = warnings.length > 0 ? `returns by grade and ${plural(warnings.length, 'warning')}` : 'returns by grade';
  // An asset that was asked for and is missing must not wait behind a button.
  const leftOut = result.mode === 'universe' ? [] : warnings.filter((warning) => warning.startsWith('Left out'));
  return card({
    ...frame,
    sections: [
      { rows: [...notes.rows, ...lines(returnsLine(result), priceLine(result), mainCaveat(result), ...leftOut)] },
    ],
    footer: [
      inTerminal(options) ? `For ${more}, add details=true.` : `The details have ${more}.`,
      ...smallPrint(
        [result.pricesTo],
        result.sources.map((name) => ({ name })),
      ),
    ],
    buttons: [detailsButton('Details', ['/backtest', ...result.options], options)],
  });
}

function recordRows({ forward }: Group, soFar: Summary | undefined): Row[] {
  const against = (summary: Summary, excess: string): string =>
    `${excess} · return ${signedPercent(summary.return)}, index ${signedPercent(summary.benchmark)} · ${share(summary.ahead)} ahead · drawdown ${share(summary.drawdown)} · n=${count(summary.count)}`;
  if (!soFar) return lines('No call has a later close to measure it by yet.');
  return [
    { label: 'So far', text: against(soFar, points(soFar.excess)) },
    ...HORIZONS.map((horizon) => {
      const summary = forward[horizon];
      return {
        label: `${horizon} months`,
        text: summary ? against(summary, excess(summary)) : 'no call is that old yet',
      };
    }),
  ];
}

function recordCard(result: RecordResult): Card {
  if (result.types.length === 0) {
    const how =
      'While Aplus runs as a server with live or files data, it notes each A+ asset once a month. Built-in figures are never recorded.';
    return card({ title: 'No A+ calls on record', sections: [{ rows: lines(how) }] });
  }
  const measured = result.types.flatMap(({ type, soFar }) =>
    soFar ? `${typeNamed(type).labels[1]} ${points(soFar.excess)}` : [],
  );
  return card({
    title: `This bot's A+ calls: ${measured.length > 0 ? `${measured.join(', ')} points against the S&P 500 so far` : 'nothing to measure yet'}`,
    sections: [
      ...result.types.map((record) => ({
        heading: `${plural(record.count, 'call')} on ${plural(record.assets, ...typeNamed(record.type).labels)} since ${record.from}`,
        rows: recordRows(record, record.soFar),
      })),
      { heading: 'Read with care', rows: bullets([...caveatsOf(result), ...result.warnings]) },
    ],
    footer: [
      "A call is an asset's first A+ status in a month, on the bot's default criteria. Brackets hold 95% intervals.",
      NOT_ADVICE,
    ],
  });
}

export function backtestCard(result: BacktestResult, options: CardOptions): Card {
  const shown = { ...result, warnings: readable(result.warnings, options) };
  return shown.mode === 'record' ? recordCard(shown) : studyCard(shown, options);
}
