import { pathToFileURL } from 'node:url';
import { packageFile } from './paths.ts';

const FROM_SOURCE: boolean = import.meta.url.endsWith('.ts');

/** What a thread starts from. `script` is the path of a compiled module under `src`, such as `features/backtest/worker.js`. */
export function threadEntry(script: string): string | URL {
  if (!FROM_SOURCE) return packageFile('dist', 'src', script);
  // A thread does not inherit the TypeScript loader of `npm run dev`, so it registers its own.
  const loader = JSON.stringify(import.meta.resolve('tsx/esm/api'));
  const source = JSON.stringify(pathToFileURL(packageFile('src', script.replace(/\.js$/, '.ts'))));
  const code = `import { register } from ${loader}; register(); await import(${source});`;
  return new URL(`data:text/javascript,${encodeURIComponent(code)}`);
}
