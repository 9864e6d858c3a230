import type { ScoreJson } from '../../features/score/json.ts';
import { scoreJson } from '../../features/score/json.ts';
import { toCsv } from '../../input/csv.ts';
import { UserError } from '../../lib/errors.ts';
import { count } from '../../lib/format.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { SEARCHED_TOGETHER, TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import { prefilterOf } from '../../screening/prefilter.ts';
import { gradeAll } from '../../screening/screen.ts';
import type { Program } from './program.ts';

const COLUMNS = [
  'symbol',
  'name',
  'asset_type',
  'as_of',
  'final_score',
  'grade',
  'provisional',
  'is_a_plus_candidate',
  'confidence_level',
] as const;
const COMPONENT_COLUMNS = ['fundamental_score', 'technical_score', 'quality_score', 'risk_score'] as const;

/** One row an asset. An empty cell is unknown. */
function scoresCsv(scores: readonly ScoreJson[], types: readonly AssetType[]): string {
  const metrics = [...new Set(types.flatMap((type) => Object.keys(type.metrics)))];
  const rows = scores.map((score) => [
    ...COLUMNS.map((column) => score[column]),
    ...COMPONENT_COLUMNS.map((column) => score.component_scores[column]),
    score.market_context.regime,
    score.built_in,
    ...metrics.map((name) => score.metrics[name]),
  ]);
  return toCsv([[...COLUMNS, ...COMPONENT_COLUMNS, 'regime', 'built_in', ...metrics], ...rows]);
}

export const run: Program = async ({ words: [name, extra], json, asOf, app, stdout, stderr }) => {
  if (!name || extra) throw new UserError(`Usage: aplus export ${[...TYPE_NAMES, 'all'].join('|')}`);
  const types = name.toLowerCase() === 'all' ? SEARCHED_TOGETHER : [typeNamed(name)];
  const { market, config } = (await app()).services;
  const scores: ScoreJson[] = [];
  for (const type of types) {
    const screen = gradeAll(
      type,
      await market.universe(type, { asOf, prefilter: prefilterOf(type, { settings: config.settings }) }),
      config.settings,
    );
    for (const scored of [...screen.aPlus, ...screen.others]) scores.push(scoreJson(scored, screen));
    const notes = [
      screen.origin.builtIn && `The ${type.labels[1]} are built-in figures of ${screen.asOf}, not live.`,
      screen.ungraded > 0 &&
        `${count(screen.ungraded)} of ${count(screen.lookedAt)} ${type.labels[1]} could not be graded, and are left out.`,
      screen.ruledOut > 0 &&
        `Live data is fetched only for what could be A+, so ${count(screen.ruledOut)} ${type.labels[1]} are left out.`,
      ...screen.origin.warnings,
    ];
    for (const note of notes) if (note) stderr.write(`${note}\n`);
  }
  stdout.write(json ? `${JSON.stringify(scores, null, 2)}\n` : scoresCsv(scores, types));
  return 0;
};
