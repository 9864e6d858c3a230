// Stands in for src/runtime/thread-entry.ts. Tests start hundreds of threads, and a TypeScript loader would slow each.
import { packageFile } from '../../src/runtime/paths.ts';
import { ensureBuild } from './build.ts';

export function threadEntry(script) {
  ensureBuild();
  return packageFile('dist', 'src', script);
}
