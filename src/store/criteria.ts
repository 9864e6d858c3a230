import type { Settings } from '../scoring/settings.ts';
import type { Database } from './database.ts';

/** What a space or a user has chosen, over the operator's settings. */
export type Choices = Partial<Pick<Settings, 'overrides' | 'regions' | 'homeRegion' | 'currency'>>;

export const NO_CHOICES = '{}';

/** `profile` is a set of choices as it is stored. */
export function applyProfile(settings: Settings, profile: string): Settings {
  if (profile === NO_CHOICES) return settings;
  const choices = JSON.parse(profile) as Choices;
  return { ...settings, ...choices, overrides: { ...settings.overrides, ...choices.overrides } };
}

export class CriteriaStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async profileOf(owner: string): Promise<string> {
    return (
      (await this.#db.selectFrom('criteria').select('profile').where('owner', '=', owner).executeTakeFirst())
        ?.profile ?? NO_CHOICES
    );
  }
}
