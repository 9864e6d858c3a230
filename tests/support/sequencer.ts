import { BaseSequencer } from 'vitest/node';

/** The longest files, which would otherwise start late and then run alone, for being short to read. */
const SLOW = /\/(faults\/trial|real-data\/(backtest|alerts|funnel)|alerts\/crash|fuzz\/fuzz)\.test\.ts$/;

export class SlowFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    const projects = [...new Set(sorted.map(({ project }) => project))];
    const rank = ({ project, moduleId }) => 2 * projects.indexOf(project) + Number(!SLOW.test(moduleId));
    return sorted.sort((a, b) => rank(a) - rank(b));
  }
}
