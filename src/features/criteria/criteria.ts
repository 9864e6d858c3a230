import { z } from 'zod';
import { type Card, card, lines } from '../../core/card.ts';
import { lowered } from '../../core/fact.ts';
import type { Access, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { byName, criteriaInput, text, texts } from '../../core/schemas.ts';
import { personalOwner } from '../../core/services.ts';
import {
  isPreference,
  ownersOf,
  parseCriteria,
  parseRegions,
  showCriterion,
  unknownCriterion,
} from '../../input/criteria.ts';
import { keyOf, reading } from '../../input/values.ts';
import { groupBy } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized, listed } from '../../lib/format.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { rubricsFor } from '../../scoring/rubric.ts';
import type { Settings } from '../../scoring/settings.ts';
import { PREFERENCES, REGIONS } from '../../scoring/settings.ts';
import type { Choices } from '../../store/criteria.ts';
import { applyProfile } from '../../store/criteria.ts';
import { criteriaUsedJson, scoreSchema } from '../score/json.ts';
import { homeOf } from './home.ts';

function criteriaCard({ whose, settings, chosen, note }: CriteriaResult): Card {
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
    row('country', settings.country ?? 'none', chosen.country !== undefined),
    row('home_region', settings.homeRegion, chosen.homeRegion !== undefined),
    row('currency', settings.currency, chosen.currency !== undefined),
  ];
  // ETFs and mutual funds have the same criteria until someone sets them apart.
  const alike = [...groupBy(types, ({ text }) => text)].map(([text, same]) => ({
    label: listed(same.map(({ label }, i) => (i > 0 ? lowered(label) : label))),
    text,
  }));
  const groups = [...alike, { label: 'Preferences', text: preferences.join(' · ') }];
  return card({
    title: whose === 'me' ? 'Criteria for your private replies' : 'Criteria for everyone here',
    sections: [{ rows: lines(note) }, { rows: groups }],
    footer: note
      ? []
      : ['The market regime may adjust a default, and never what is chosen. /help criteria lists the ranges.'],
  });
}

export interface CriteriaResult {
  whose: 'everyone' | 'me';
  settings: Settings;
  chosen: Choices;
  note?: string;
}

const FIELDS: ReadonlyMap<string, keyof Choices> = new Map([
  ['regions', 'regions'],
  ['country', 'country'],
  ['home_region', 'homeRegion'],
  ['currency', 'currency'],
]);

const OWN_APPLY =
  'Your own criteria go over these in your private replies. /criteria show for=me lists them, and /criteria reset for=me ends them.';

const isBlank = ({ overrides, ...fields }: Choices): boolean => Object.keys({ ...overrides, ...fields }).length === 0;

const whose = z.enum(['everyone', 'me']);
type Whose = z.output<typeof whose> | undefined;

async function show(
  owner: Whose,
  { services: { store, config }, scope }: Context,
  note?: string,
): Promise<CriteriaResult> {
  const personal = owner === 'me';
  const profiles = await Promise.all(
    [scope.space, ...(personal ? [personalOwner(scope)] : [])].map((each) => store.criteria.profileOf(each)),
  );
  // Only a private reply may tell that the caller has criteria of their own.
  const hasOwn =
    scope.private && !personal && !isBlank(JSON.parse(await store.criteria.profileOf(personalOwner(scope))));
  return {
    whose: owner ?? 'everyone',
    settings: profiles.reduce(applyProfile, config.settings),
    chosen: Object.assign({}, ...profiles.map((profile) => JSON.parse(profile))),
    note: [note, hasOwn && OWN_APPLY].filter(Boolean).join('\n') || undefined,
  };
}

async function change(
  owner: Whose,
  context: Context,
  edit: (choices: Choices) => Choices,
  note?: string,
): Promise<CriteriaResult> {
  const { scope, services } = context;
  await services.store.transaction(async ({ criteria, watches }) => {
    const profile = await criteria.change(owner === 'me' ? personalOwner(scope) : scope.space, edit);
    if (owner !== 'me') await watches.regrade(scope.space, profile);
  });
  const effect = ' If this changes the A+ status of a watched asset, its channel is told once, at the next check.';
  return show(owner, context, `Saved.${note ? ` ${note}` : ''}${owner === 'me' ? '' : effect}`);
}

const output = z
  .object({
    for: whose,
    criteria: z.record(text, scoreSchema.shape.criteria_used).describe('By asset type'),
    chosen: texts.describe('The criteria that were set'),
    regions: texts.readonly(),
    country: text.nullable(),
    home_region: text,
    currency: text,
  })
  .meta({ id: 'CriteriaInForce' });

const shown = {
  output,
  card: criteriaCard,
  json: ({ whose, settings }: CriteriaResult): z.output<typeof output> => ({
    for: whose,
    criteria: Object.fromEntries(
      ASSET_TYPES.map((type) => [type.name, criteriaUsedJson(rubricsFor(type, settings, conditionsOf({}))({}))]),
    ),
    chosen: Object.keys(settings.overrides),
    regions: settings.regions,
    country: settings.country ?? null,
    home_region: settings.homeRegion,
    currency: settings.currency,
  }),
};

const accessToChange = (input: { for?: Whose }): Access =>
  input.for === 'me' ? 'personal' : { managersOnly: "change everyone's criteria. Add for=me to change your own" };

export const criteriaShow = operation({
  name: 'criteria_show',
  description: 'The criteria that grades are measured against.',
  input: z.object({ for: whose.optional() }),
  effect: 'read',
  accessFor: (input) => (input.for === 'me' ? 'personal' : 'public'),
  run: (input, context) => show(input.for, context),
  ...shown,
});

export const criteriaSet = operation({
  name: 'criteria_set',
  description: 'Set criteria and preferences, such as min_roe or cost_sensitive.',
  input: z.object({
    criteria: criteriaInput.optional(),
    regions: text.describe('Where a search looks: US, EU or CH; several with commas').optional(),
    country: text
      .describe('Such as US, UK or DE. It sets the currency, the home region and the home exchange')
      .optional(),
    home_region: z.enum(REGIONS).optional(),
    currency: text.describe('Such as USD or EUR').optional(),
    for: whose.optional(),
  }),
  effect: 'write',
  accessFor: accessToChange,
  async run({ criteria, regions, for: owner, ...place }, context) {
    const overrides = parseCriteria(byName(criteria), ASSET_TYPES);
    const { note, ...home } = await homeOf(place, context.services.market);
    const fields = { regions: regions && reading('regions', () => parseRegions(regions)), ...home };
    const given: Choices = Object.fromEntries(Object.entries(fields).filter(([, value]) => value?.length));
    if (Object.keys({ ...overrides, ...given }).length === 0)
      throw new UserError('Name what to set, as in /criteria set min_roe=25%. /help criteria lists them.');
    const edit = (choices: Choices): Choices => ({
      ...choices,
      ...given,
      overrides: { ...choices.overrides, ...overrides },
    });
    return change(owner, context, edit, note);
  },
  ...shown,
});

export const criteriaReset = operation({
  name: 'criteria_reset',
  description: 'Put criteria back to their defaults.',
  input: z.object({
    names: text.describe('Which ones, with spaces between; all by default').optional(),
    for: whose.optional(),
  }),
  effect: 'write',
  accessFor: accessToChange,
  async run({ names: typed = '', for: owner }, context) {
    const names = typed
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map((name) => keyOf(name.toLowerCase()));
    const keys = names.flatMap((name) => {
      const owned = ownersOf(name, ASSET_TYPES).map((each) => `${each.type.name}_${each.name}`);
      if (owned.length === 0 && !isPreference(name) && !FIELDS.has(name))
        throw unknownCriterion(name, ASSET_TYPES, [...FIELDS.keys()]);
      return [FIELDS.get(name) ?? name, ...owned, ...(name === 'country' ? ['homeRegion', 'currency'] : [])];
    });
    const without = <T>(values: object = {}): T =>
      Object.fromEntries(Object.entries(values).filter(([key]) => !keys.includes(key))) as T;
    return change(owner, context, (choices) =>
      names.length === 0 ? {} : { ...without<Choices>(choices), overrides: without(choices.overrides) },
    );
  },
  ...shown,
});
