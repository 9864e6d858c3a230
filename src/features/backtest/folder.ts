import { count } from '../../lib/format.ts';
import { DataSet, describeBadRows } from '../../market/providers/files/data-set.ts';
import { Folder } from '../../market/providers/files/folder.ts';
import { timelinesOf } from '../../market/providers/files/timelines.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { Plan, Study } from './result.ts';
import { lastClose, type Member, sampleOf } from './sample.ts';
import { someOf, studyOf } from './study.ts';

export interface FolderJob extends Plan {
  path: string;
  /** Without them, every asset of the type. */
  symbols?: readonly string[];
}

const PROGRESS_EVERY = 50;

/** It holds its thread for seconds, so the bot calls it through `worker.ts`. */
export async function studyFolder(job: FolderJob, progress: (text: string) => void): Promise<Study> {
  const type = typeNamed(job.type);
  progress(`Reading the files on ${type.labels[1]}`);
  const data = new DataSet(new Folder(job.path));
  const timelineOf = timelinesOf(data, type, { provider: 'files', warnings: describeBadRows(data.badRows(type)) });
  const members: Member[] = [];
  const unpriced: string[] = [];
  for (const symbol of job.symbols ?? data.assets(type).rows.keys()) {
    const member = timelineOf(symbol);
    if (member) members.push(member);
    else unpriced.push(symbol);
  }
  const end = lastClose(members, job.closedBy);
  const samples = members.map((member, i) => {
    if (i % PROGRESS_EVERY === 0) progress(`Graded ${count(i)} of ${count(members.length)} ${type.labels[1]}`);
    return sampleOf(member, job, end);
  });
  const study = await studyOf(samples, job, end);
  if (unpriced.length > 0) study.warnings.push(`Left out, with no price history: ${someOf(unpriced)}.`);
  if (!job.symbols && members.every(({ inUniverseFrom }) => !inUniverseFrom))
    study.warnings.push(`No in_universe_from dates: each ${type.labels[0]} counts from before it earned its place.`);
  return study;
}
