import { commandsPage } from './commands.ts';
import { fieldsPage } from './fields.ts';
import { jsonPage } from './json.ts';
import { scoringPage } from './scoring.ts';
import { limitsPage, settingsPage } from './settings.ts';

/** What makes each file of `docs/reference`. */
export const PAGES: Readonly<Record<string, () => string>> = {
  'commands.md': commandsPage,
  'fields.md': fieldsPage,
  'scoring.md': scoringPage,
  'settings.md': settingsPage,
  'limits.md': limitsPage,
  'json.md': jsonPage,
};
