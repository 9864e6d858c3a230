import type { Args, Command, Option, Output } from '../src/core/command.ts';
import type { Context } from '../src/core/operation.ts';
import { requireManager } from '../src/core/scope.ts';
import { personalOwner } from '../src/core/services.ts';
import { isPreference, ownersOf, parseCriteria, parseRegions, unknownCriterion } from '../src/input/criteria.ts';
import { keyOf, reading } from '../src/input/values.ts';
import { UserError } from '../src/lib/errors.ts';
import { ASSET_TYPES } from '../src/scoring/registry.ts';
import { CURRENCIES, REGIONS } from '../src/scoring/settings.ts';
import { applyProfile, type Choices } from '../src/store/criteria.ts';

const FOR: Option = {
  name: 'for',
  description: 'Everyone here (the default), or your own private replies',
  kind: 'text',
  choices: ['everyone', 'me'],
};
const FIELDS: ReadonlyMap<string, keyof Choices> = new Map([
  ['regions', 'regions'],
  ['home_region', 'homeRegion'],
  ['currency', 'currency'],
]);

const OWN_APPLY =
  'Your own criteria go over these in your private replies. /criteria show for=me lists them, and /criteria reset for=me ends them.';

const isBlank = ({ overrides, ...fields }: Choices): boolean => Object.keys({ ...overrides, ...fields }).length === 0;

const isPersonal = (args: Args): boolean => args.text('for') === 'me';

async function show(args: Args, { services: { store, config }, scope }: Context, note?: string): Promise<Output> {
  const profiles = await Promise.all(
    [scope.space, ...(isPersonal(args) ? [personalOwner(scope)] : [])].map((owner) => store.criteria.profileOf(owner)),
  );
  const chosen: Choices = Object.assign({}, ...profiles.map((profile) => JSON.parse(profile)));
  // Only a private reply may tell that the caller has criteria of their own.
  const hasOwn =
    scope.private && !isPersonal(args) && !isBlank(JSON.parse(await store.criteria.profileOf(personalOwner(scope))));
  return {
    result: {
      kind: 'criteria',
      whose: isPersonal(args) ? 'me' : 'everyone',
      settings: profiles.reduce(applyProfile, config.settings),
      chosen,
      note: [note, hasOwn && OWN_APPLY].filter(Boolean).join('\n') || undefined,
    },
  };
}

async function change(args: Args, context: Context, edit: (choices: Choices) => Choices): Promise<Output> {
  const { scope, services } = context;
  const personal = isPersonal(args);
  if (!personal) await requireManager(scope, "change everyone's criteria. Add for=me to change your own");
  await services.store.transaction(async ({ criteria, watches }) => {
    const profile = await criteria.change(personal ? personalOwner(scope) : scope.space, edit);
    if (!personal) await watches.regrade(scope.space, profile);
  });
  return show(
    args,
    context,
    personal
      ? 'Saved.'
      : 'Saved. If this changes the A+ status of a watched asset, its channel is told once, at the next check.',
  );
}

function set(args: Args, context: Context): Promise<Output> {
  const regions = args.text('regions');
  const overrides = parseCriteria(args.criteria, ASSET_TYPES);
  const fields = {
    regions: regions && reading('regions', () => parseRegions(regions)),
    homeRegion: args.text('home_region'),
    currency: args.text('currency'),
  };
  const given: Choices = Object.fromEntries(Object.entries(fields).filter(([, value]) => value?.length));
  if (Object.keys({ ...overrides, ...given }).length === 0)
    throw new UserError('Name what to set, as in /criteria set min_roe=25%. /help criteria lists them.');
  return change(args, context, (choices) => ({
    ...choices,
    ...given,
    overrides: { ...choices.overrides, ...overrides },
  }));
}

function reset(args: Args, context: Context): Promise<Output> {
  const names = (args.text('names') ?? '')
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((name) => keyOf(name.toLowerCase()));
  const keys = names.flatMap((name) => {
    const owned = ownersOf(name, ASSET_TYPES).map((owner) => `${owner.type.name}_${owner.name}`);
    if (owned.length === 0 && !isPreference(name) && !FIELDS.has(name))
      throw unknownCriterion(name, ASSET_TYPES, [...FIELDS.keys()]);
    return [FIELDS.get(name) ?? name, ...owned];
  });
  const without = <T>(values: object = {}): T =>
    Object.fromEntries(Object.entries(values).filter(([key]) => !keys.includes(key))) as T;
  return change(args, context, (choices) =>
    names.length === 0 ? {} : { ...without<Choices>(choices), overrides: without(choices.overrides) },
  );
}

export const criteria: Command = {
  name: 'criteria',
  description: 'See or change the criteria that grades are measured against',
  actions: [
    {
      name: 'show',
      description: 'Show the criteria in force',
      options: [FOR],
      examples: ['/criteria show'],
      private: isPersonal,
      run: (args, context) => show(args, context),
    },
    {
      name: 'set',
      description: 'Set criteria: for everyone (managers), or for your own private replies',
      options: [
        {
          name: 'criteria',
          description: 'Criteria and preferences, such as min_roe=25% cost_sensitive=true',
          kind: 'criteria',
        },
        { name: 'regions', description: 'Where discovery looks: US, EU or CH, or several with commas', kind: 'text' },
        {
          name: 'home_region',
          description: 'With EU or CH, discovery keeps to UCITS funds',
          kind: 'text',
          choices: REGIONS,
        },
        { name: 'currency', description: 'For amounts of money', kind: 'text', choices: CURRENCIES },
        FOR,
      ],
      examples: ['/criteria set min_roe=25% strict_curve=true', '/criteria set home_region=EU currency=EUR for=me'],
      private: isPersonal,
      run: set,
    },
    {
      name: 'reset',
      description: 'Go back to the defaults',
      options: [{ name: 'names', description: 'Which ones; all by default', kind: 'text', position: 'rest' }, FOR],
      examples: ['/criteria reset min_roe'],
      private: isPersonal,
      run: reset,
    },
  ],
};
