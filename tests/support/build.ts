import { execSync } from 'node:child_process';

/** Some tests run the built command, and must not meet a stale build. */
export default function build() {
  if (!process.env.SKIP_BUILD) execSync('npm run -s build', { stdio: 'inherit' });
}
