// Joins the compiled command into a few files. Node spends most of a short run finding modules, and Kysely and Zod
// have hundreds. Every other package stays outside, and is loaded only when it is used.
import { chmodSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';

const JOINED = /^(kysely|zod)(\/|$)/;
const PACKAGE = /^(node:|[@a-z][^:]*$)/;

await build({
  input: { aplus: resolve('dist/src/cli.js') },
  platform: 'node',
  external: (id) => PACKAGE.test(id) && !JOINED.test(id),
  output: {
    dir: 'dist/bin',
    cleanDir: true,
    keepNames: true,
    // What every run loads goes in one file. It would otherwise be cut into dozens, by which lazy parts share it.
    codeSplitting: { groups: [{ name: 'main', test: /surfaces[\\/]cli[\\/]main\.js$/ }] },
  },
});
chmodSync('dist/bin/aplus.js', 0o755);
