import { prefilterOf } from '../discovery/prefilter.ts';
import { gradeAll } from '../discovery/screen.ts';
import { scoresCsv } from '../json/export.ts';
import { type ScoreJson, scoreJson } from '../json/score.ts';
import { UserError } from '../lib/errors.ts';
import { count } from '../lib/format.ts';
import { ASSET_TYPES, TYPE_NAMES, typeNamed } from '../scoring/registry.ts';
import type { Program } from './program.ts';

export const run: Program = async ({ words: [name, extra], json, asOf, app, stdout, stderr }) => {
  if (!name || extra) throw new UserError(`Usage: aplus export ${[...TYPE_NAMES, 'all'].join('|')}`);
  const types = name.toLowerCase() === 'all' ? ASSET_TYPES : [typeNamed(name)];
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
