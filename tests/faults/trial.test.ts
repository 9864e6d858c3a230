import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ROOT } from '../support/cli.ts';
import { judge } from './oracle.ts';
import { STORAGE_FAULTS } from './storage.ts';
import { storyOf } from './story.ts';
import { runTrial } from './trial.ts';
import { EVERY_FAULT } from './weather.ts';

const { FAULT_TRIAL, FAULT_SEED = '1', FAULT_ROOT = ROOT, FAULT_RECORD } = process.env;
const { length, kills } = FAULT_TRIAL === 'full' ? { length: 31, kills: 50 } : { length: 6, kills: 5 };

it(`loses nothing and tells nothing false in ${length} days of faults and ${kills} kills, from seed ${FAULT_SEED}`, {
  timeout: 3_600_000,
}, async () => {
  const story = storyOf({ seed: FAULT_SEED, length, kills });
  const record = await runTrial(story, FAULT_ROOT);
  const { wrong, counts, repeats } = judge(story, record);
  if (FAULT_RECORD) writeFileSync(FAULT_RECORD, JSON.stringify({ counts, repeats, wrong, ...record }, null, 2));

  expect(wrong).toEqual([]);
  expect(record.damage).toEqual([]);
  // How soon an event is acknowledged depends on the machine, and is for the benchmarks.
  expect(record.violations.filter((breach) => !/too late|within 3 s/.test(breach))).toEqual([]);

  expect([...EVERY_FAULT, ...STORAGE_FAULTS].filter((kind) => !record.fired[kind])).toEqual([]);
  expect(record.kills).toHaveLength(kills);
  for (const what of ['watches', 'lots', 'alertsOwed', 'digests', 'discoveries', 'moves', 'conditions', 'scheduled'])
    expect(counts[what], what).toBeGreaterThan(0);
});
