import { showOverrides } from '../input/criteria.ts';
import { unique } from '../lib/collections.ts';
import type { IsoDate } from '../lib/dates.ts';
import { capitalized, listed } from '../lib/format.ts';
import { forMembers } from '../market/operator-notes.ts';
import type { Asset, Origin, Source } from '../market/provider.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import type { Graded } from '../scoring/grade.ts';
import { showScore } from '../scoring/grades.ts';
import { DEFAULT_SETTINGS, type Settings } from '../scoring/settings.ts';
import { type Button, bullets, type Cell, type Menu, type Section, type Tone, toneOf } from './card.ts';
import type { Scope } from './scope.ts';

export const NOT_ADVICE = 'A checklist result, not a forecast or advice.';

/** These vendors' terms ask for their notice wherever their data is used. */
export const DEMANDED_NOTICE = /not endorsed|powered by/i;

export interface Dated {
  origin: Origin;
  asOf: IsoDate;
}

export function bannerOf(data: readonly Dated[]): string | undefined {
  const dates = unique(data.filter(({ origin }) => origin.builtIn).map(({ asOf }) => asOf)).sort();
  return dates.length > 0 ? `Built-in figures of ${listed(dates)}, not live.` : undefined;
}

export const readable = (warnings: readonly string[], options: CardOptions): string[] =>
  unique(inTerminal(options) ? warnings : forMembers(warnings));

export const warningsFor = (data: readonly Pick<Dated, 'origin'>[], options: CardOptions): string[] =>
  readable(
    data.flatMap(({ origin }) => origin.warnings),
    options,
  );

export function warningsOf(data: readonly Pick<Dated, 'origin'>[], options: CardOptions): Section {
  return { heading: 'About the data', rows: bullets(warningsFor(data, options)) };
}

/** "Sources: SEC EDGAR (statements 2025-09-27); Yahoo Finance (prices 2026-08-21)." */
export function sourcesLine(sources: readonly Source[], dated: boolean = true): string[] {
  const described = unique(sources.map(({ name }) => name)).map((name) => {
    const parts = sources
      .filter((each) => each.name === name)
      .map(({ what, date }) => (date ? `${what} ${date}` : what));
    return dated ? `${name} (${unique(parts).join(', ')})` : name;
  });
  return described.length > 0 ? [`Sources: ${described.join('; ')}.`] : [];
}

/** The footer of a short card: "As of 2026-08-21 · SEC EDGAR, Yahoo Finance", and the line on advice. */
export function smallPrint(dates: readonly IsoDate[], sources: readonly Pick<Source, 'name'>[]): string[] {
  const [first, ...later] = unique(dates).sort();
  const when = first && `As of ${first}${later.length > 0 ? ` to ${later.at(-1)}` : ''}`;
  const origin = [when, unique(sources.map(({ name }) => name)).join(', ')].filter(Boolean).join(' · ');
  return [...(origin ? [origin] : []), NOT_ADVICE];
}

export function clipped(text: string, length: number): string {
  if (text.length <= length) return text;
  const head = text.slice(0, Math.max(0, length - 1)).replace(/[\ud800-\udbff]$/, '');
  const space = head.lastIndexOf(' ');
  return `${(space > length * 0.6 ? head.slice(0, space) : head).replace(/[\s,;:(&-]+$/, '')}…`;
}

const LONGEST_NAME = 32;
const BOILERPLATE =
  /^State Street (?=\S)|,? (?:Inc\.?|Corporation|Corp\.?|Index Fund|ETF Shares|ETF)(?= \(|$)| \(The\)$/g;

/** A name for a table, without the words that most names share. */
export const shortName = (name: string, whole: boolean = false): string =>
  whole ? name : clipped(name.replace(BOILERPLATE, ''), LONGEST_NAME);

/** A full bar for risk would otherwise read as danger. */
export const componentName = (name: string): string => (name === 'risk' ? 'Risk (high is safe)' : capitalized(name));

export const toneOfGraded = ({ grade, provisional }: Graded): Tone => (provisional ? 'neutral' : toneOf(grade));

/** A star marks a provisional grade, and `starNote` explains it. */
export const gradeCell = (graded: Graded): Cell => ({
  text: `${graded.grade} ${scoreOf(graded)}${graded.provisional ? '*' : ''}`,
  tone: toneOfGraded(graded),
});

export const starNote = (shown: readonly { graded: Graded }[]): string[] =>
  shown.some(({ graded }) => graded.provisional) ? ['* Provisional: its own card says why.'] : [];

export const scoreOf = ({ score, rubric }: Graded): string => showScore(score, rubric.settings.aPlusThreshold);

/** "A- 85.4", or "A+ 97.0, provisional". */
export const gradeText = (graded: Graded): string =>
  `${graded.grade} ${scoreOf(graded)}${graded.provisional ? ', provisional' : ''}`;

/** Says so where the criteria are not the defaults. */
export function customCriteria(settings: Settings, types: readonly AssetType[]): string | undefined {
  const { aPlusThreshold, confidenceThreshold, homeRegion, regions } = settings;
  const changes = [
    ...showOverrides(settings.overrides, types),
    aPlusThreshold !== DEFAULT_SETTINGS.aPlusThreshold && `A+ from ${showScore(aPlusThreshold, 1)}`,
    confidenceThreshold !== DEFAULT_SETTINGS.confidenceThreshold &&
      `firm from ${Math.round(confidenceThreshold * 100)}% confidence`,
    homeRegion !== DEFAULT_SETTINGS.homeRegion && `home_region=${homeRegion}`,
    regions.length < DEFAULT_SETTINGS.regions.length && `regions=${regions.join(',')}`,
  ].filter(Boolean);
  return changes.length > 0 ? `Not the default criteria: ${changes.join(', ')}` : undefined;
}

/** What a card needs to know of the request that it answers. */
export interface CardOptions {
  asOf?: IsoDate;
  scope?: Pick<Scope, 'platform'>;
}

/** A terminal has no picture and nothing to press, but it has room, and its reader runs the bot. */
export const inTerminal = ({ scope }: CardOptions): boolean => scope === undefined || scope.platform === 'terminal';

export function scoreButton(label: string, asset: Asset, { asOf }: CardOptions, option?: string): Button {
  return { label, command: [`/score "${asset.id}"`, option, asOf && `as_of=${asOf}`].filter(Boolean).join(' ') };
}

const MOST_OPTIONS = 25;

/** One menu that opens the card of any asset in a list. */
export function assetMenu(assets: readonly Asset[], options: CardOptions): Menu | undefined {
  const choices = assets
    .slice(0, MOST_OPTIONS)
    .map((asset) => ({ ...scoreButton(asset.symbol, asset, options), description: asset.name }));
  return choices.length > 0 ? { placeholder: 'Open an asset', options: choices } : undefined;
}

/** The assets of such a menu, which are the rows that its card shows. */
export const assetsInMenu = (menu: Menu | undefined): Pick<Asset, 'id' | 'symbol' | 'type'>[] =>
  menu?.options.flatMap(({ label, command }) => {
    const [, id, type] = /^\/score "((\w+):[^"]+)"(?: as_of=\S+)?$/.exec(command) ?? [];
    return id && type ? { id, type, symbol: label } : [];
  }) ?? [];

/** Repeats a command with `details=true`. */
export const detailsButton = (
  label: string,
  words: readonly (string | undefined)[],
  { asOf }: CardOptions,
): Button => ({
  label,
  command: [...words, asOf && `as_of=${asOf}`, 'details=true'].filter(Boolean).join(' '),
});

export const outOf100 = (score: number | undefined): string =>
  score === undefined ? 'unknown' : String(Math.round(score * 100));

export const watchButton = (label: string, assets: readonly Asset[]): Button => ({
  label,
  command: `/watch add ${assets.map(({ id }) => `"${id}"`).join(' ')}`,
});

/** With no condition, the command offers a few. */
export const alertButton = (asset: Asset): Button => ({
  label: 'Alert me',
  command: `/alerts add "${asset.id}"`,
});
