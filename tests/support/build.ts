import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Database from 'better-sqlite3';

const ROOT = resolve(import.meta.dirname, '../..');
const CACHE = join(ROOT, 'node_modules/.cache/aplus');
const STAMP = join(CACHE, 'build-stamp');

/** A hash of everything that the build is made from. */
function inputs() {
  const sources = ['src', 'commands'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(folder, name)),
  );
  const hash = createHash('sha1');
  for (const name of [...sources.sort(), 'tsconfig.json', 'package.json', 'package-lock.json', 'scripts/bundle.js'])
    hash.update(name).update(readFileSync(join(ROOT, name)));
  return hash.digest('hex');
}

/** These times change if anything else rebuilds or removes the build. */
const outputs = () =>
  ['dist/src/cli.js', 'dist/bin/aplus.js'].map(
    (name) => statSync(join(ROOT, name), { throwIfNoEntry: false })?.mtimeMs,
  );

let checked = false;

/** Builds the project unless the build matches the source. Whatever runs code from `dist` calls this first. */
export function ensureBuild() {
  if (checked) return;
  mkdirSync(CACHE, { recursive: true });
  // Test files run in parallel, and only one may build. The system releases SQLite's lock even if its holder is killed.
  const lock = new Database(join(CACHE, 'build-lock'), { timeout: 120_000 }).exec('begin exclusive');
  try {
    const hash = inputs();
    if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== `${hash} ${outputs()}`) {
      rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
      execSync('npm run -s build', { cwd: ROOT, stdio: 'inherit' });
      writeFileSync(STAMP, `${hash} ${outputs()}`);
    }
    checked = true;
  } finally {
    lock.close();
  }
}
