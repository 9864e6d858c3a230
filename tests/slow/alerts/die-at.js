// Runs the built command, and kills it as a method is entered or once that method has finished:
//
//   node die-at.js before|after Outbox.remove monitor --once
//
// With DIE_BY=SIGSTOP it says so and freezes there, for the test to kill when it is ready.

import { Market } from '../../../dist/src/market/market.js';
import { Outbox } from '../../../dist/src/store/outbox.js';
import { Watches } from '../../../dist/src/store/watches.js';
import { main } from '../../../dist/src/surfaces/cli/main.js';

const [when, target, ...args] = process.argv.slice(2);
const [owner, method] = target.split('.');
const { prototype } = { Market, Outbox, Watches }[owner];
const original = prototype[method];

prototype[method] = async function (...given) {
  if (when === 'after') await original.apply(this, given);
  process.stderr.write(process.env.DIE_BY ?? '');
  process.kill(process.pid, process.env.DIE_BY ?? 'SIGKILL');
};

await main(args);
