// Writes deploy/slack-manifest.json from the commands. See docs/setup.md.
import { writeFileSync } from 'node:fs';
import { manifestOf } from '../dist/src/surfaces/slack/manifest.js';

writeFileSync(new URL('../deploy/slack-manifest.json', import.meta.url), `${JSON.stringify(manifestOf(), null, 2)}\n`);
