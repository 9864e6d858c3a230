// Builds the package when npm installs it from a checkout or a git URL.
//
// For a git URL, npm clones the project and runs a second `npm install` in the clone to fetch the build tools. Under
// `npm install -g` before npm 12, that second run inherits the global flag. It then fetches nothing, and replaces the
// folder being installed with a link to the clone, which is about to be deleted. This script makes up for both.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env, platform } = process;
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
// npm sets this for the second run alone.
const inGitClone = env._PACOTE_NO_PREPARE_ !== undefined;

const npm = (command) => execSync(`npm ${command} --global=false --location=project`, { stdio: 'inherit' });

/**
 * The dependencies are unpacked into the same folder. They wait until this is done only because package.json has
 * `bundleDependencies`: npm unpacks a package that bundles anything before all others.
 */
function replaceLinkWithFolder() {
  const { name } = JSON.parse(readFileSync('package.json', 'utf8'));
  const target = join(env.npm_config_global_prefix, platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
}

if (isGlobal && inGitClone) replaceLinkWithFolder();
if (isGlobal && !existsSync('node_modules/typescript')) {
  // A clone is only built, never run, so its native modules need no compiling.
  npm(`ci --include=dev --no-audit --no-fund${inGitClone ? ' --ignore-scripts' : ''}`);
}
// npm runs this script again when it packs the clone, so one build is enough.
if (!inGitClone) npm('run -s build');
