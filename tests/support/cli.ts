import { spawn } from 'node:child_process';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { ensureBuild } from './build.ts';
import { TEST_ENV } from './context.ts';

export const ROOT = resolve(import.meta.dirname, '../..');

/** From Node 22, a child process reuses the code that earlier ones compiled. */
const NODE_COMPILE_CACHE = resolve(ROOT, 'node_modules/.cache/aplus/compiled');

/** Starts the built command, with no settings but these and no way off loopback. */
export function startAplus(
  args,
  { env = {}, cwd = tmpdir(), root = ROOT, script = resolve(root, 'dist/bin/aplus.js') } = {},
) {
  ensureBuild();
  const child = spawn(
    process.execPath,
    ['--import', resolve(import.meta.dirname, 'loopback-only.js'), script, ...args],
    {
      cwd,
      env: { PATH: process.env.PATH, NODE_COMPILE_CACHE, ...TEST_ENV, ...env },
    },
  );
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((done) => child.on('close', (code, signal) => done({ ...output, code, signal })));
  return { child, output, ended };
}

export function aplus(args, { input = '', ...options } = {}) {
  const { child, ended } = startAplus(typeof args === 'string' ? args.split(' ').filter(Boolean) : args, options);
  child.stdin.end(input);
  return ended;
}
