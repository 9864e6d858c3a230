import type { Settings } from '../scoring/settings.ts';
import { Repository } from './database.ts';

/** What a space or a user has chosen, over the operator's settings. */
export type Choices = Partial<Pick<Settings, 'overrides' | 'regions' | 'homeRegion' | 'currency' | 'country'>>;

export const NO_CHOICES = '{}';

/** `profile` is a set of choices as it is stored. */
export function applyProfile(settings: Settings, profile: string): Settings {
  if (profile === NO_CHOICES) return settings;
  const choices = JSON.parse(profile) as Choices;
  return { ...settings, ...choices, overrides: { ...settings.overrides, ...choices.overrides } };
}

export class CriteriaStore extends Repository {
  /** Returns the new profile. Its keys are sorted, so that spaces with the same choices share their groups. */
  async change(owner: string, edit: (choices: Choices) => Choices): Promise<string> {
    const {
      overrides = {},
      regions,
      homeRegion,
      currency,
      country,
    } = edit(JSON.parse(await this.profileOf(owner)) as Choices);
    const sorted = Object.entries(overrides).sort(([a], [b]) => (a < b ? -1 : 1));
    const profile = JSON.stringify({
      overrides: sorted.length > 0 ? Object.fromEntries(sorted) : undefined,
      regions,
      homeRegion,
      currency,
      country,
    });
    await this.db
      .insertInto('criteria')
      .values({ owner, profile })
      .onConflict((conflict) => conflict.column('owner').doUpdateSet({ profile }))
      .execute();
    return profile;
  }

  /** Each profile that someone has, once. */
  async profiles(): Promise<string[]> {
    return (await this.db.selectFrom('criteria').select('profile').distinct().execute()).map((row) => row.profile);
  }

  async profileOf(owner: string): Promise<string> {
    return (
      (await this.db.selectFrom('criteria').select('profile').where('owner', '=', owner).executeTakeFirst())?.profile ??
      NO_CHOICES
    );
  }
}
