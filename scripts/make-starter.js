// Makes data/starter.json from a folder in the layout of the files provider. See docs/data.md.
import { writeFileSync } from 'node:fs';
import { openServices } from '../dist/src/app.js';
import { loadConfig } from '../dist/src/config.js';
import { buildStarter, formatStarter } from '../dist/src/screening/starter-table.js';

const [folder, source, output = new URL('../data/starter.json', import.meta.url)] = process.argv.slice(2);
try {
  if (!folder || !source) throw new Error('Usage: npm run starter -- FOLDER SOURCE [OUTPUT]');
  const env = { DISCOVERY_DATA_PROVIDERS: 'files', DISCOVERY_DATA_DIR: folder, DISCOVERY_DATABASE_URL: ':memory:' };
  const table = await buildStarter((await openServices(loadConfig(env))).market, source);
  writeFileSync(output, formatStarter(table));
  console.log(`Wrote ${table.assets.length} assets.`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
