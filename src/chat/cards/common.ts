import { showOverrides } from '../../input/criteria.ts';
import { unique } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { listed } from '../../lib/format.ts';
import type { Asset, Origin, Source } from '../../market/provider.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import type { Graded } from '../../scoring/grade.ts';
import { showScore } from '../../scoring/grades.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../scoring/settings.ts';
import { type Button, bullets, type Section } from '../card.ts';

export const NOT_ADVICE = 'A grade is a checklist result, not a forecast or advice.';

export interface Dated {
  origin: Origin;
  asOf: IsoDate;
}

export function bannerOf(data: readonly Dated[]): string | undefined {
  const dates = unique(data.filter(({ origin }) => origin.builtIn).map(({ asOf }) => asOf)).sort();
  return dates.length > 0 ? `Built-in figures of ${listed(dates)}, not live.` : undefined;
}

export function warningsOf(data: readonly Pick<Dated, 'origin'>[]): Section {
  return { heading: 'About the data', rows: bullets(unique(data.flatMap(({ origin }) => origin.warnings))) };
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
export interface View {
  asOf?: IsoDate;
}

export function scoreButton(label: string, asset: Asset, { asOf }: View, option?: string): Button {
  return { label, command: [`/score "${asset.id}"`, option, asOf && `as_of=${asOf}`].filter(Boolean).join(' ') };
}

export const outOf100 = (score: number | undefined): string =>
  score === undefined ? 'unknown' : String(Math.round(score * 100));

export const watchButton = (label: string, assets: readonly Asset[]): Button => ({
  label,
  command: `/watch add ${assets.map(({ id }) => `"${id}"`).join(' ')}`,
});
