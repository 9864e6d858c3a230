import { type Card, card, lines } from '../../core/card.ts';
import { showCriterion } from '../../input/criteria.ts';
import { capitalized } from '../../lib/format.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { rubricsFor } from '../../scoring/rubric.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import type { CriteriaResult } from './criteria.ts';

export function criteriaCard({ whose, settings, chosen, note }: CriteriaResult): Card {
  const row = (name: string, value: string, isChosen: boolean): string =>
    `${name}=${value}${isChosen ? ' (chosen)' : ''}`;
  const { overrides } = settings;
  const types = ASSET_TYPES.map((type) => ({
    label: capitalized(type.labels[1]),
    text: Object.entries(rubricsFor(type, settings, conditionsOf({}))({}).criteria)
      .map(([name, value]) => row(name, showCriterion(type, name, value), `${type.name}_${name}` in overrides))
      .join(' · '),
  }));
  const preferences = [
    ...PREFERENCES.map((name) => row(name, String(overrides[name] === true), name in overrides)),
    row('regions', settings.regions.join(','), chosen.regions !== undefined),
    row('home_region', settings.homeRegion, chosen.homeRegion !== undefined),
    row('currency', settings.currency, chosen.currency !== undefined),
  ];
  const groups = [...types, { label: 'Preferences', text: preferences.join(' · ') }];
  return card({
    title: whose === 'me' ? 'Criteria for your private replies' : 'Criteria for everyone here',
    sections: [{ rows: lines(note) }, { rows: groups }],
    footer: note
      ? []
      : ['The market regime may adjust a default, and never what is chosen. /help criteria lists the ranges.'],
  });
}
