import { writeFileSync } from 'node:fs';
import { PAGES } from './pages.ts';

for (const [name, write] of Object.entries(PAGES))
  writeFileSync(new URL(`../../docs/reference/${name}`, import.meta.url), write());
