import type { Command, Option } from '../src/core/command.ts';
import { criteriaReset, criteriaSet, criteriaShow } from '../src/features/criteria/criteria.ts';
import { COUNTRY_CURRENCIES } from '../src/input/countries.ts';
import { REGIONS } from '../src/scoring/settings.ts';

const FOR: Option = {
  name: 'for',
  description: 'Everyone here (the default), or your own private replies',
  kind: 'text',
  choices: ['everyone', 'me'],
};

export const criteriaCommand: Command = {
  name: 'criteria',
  description: 'See or change the criteria that grades are measured against',
  actions: [
    {
      name: 'show',
      description: 'Show the criteria in force',
      options: [FOR],
      examples: ['/criteria show'],
      operation: criteriaShow,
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
        { name: 'country', description: 'Such as UK or DE: sets the currency and what a ticker means', kind: 'text' },
        {
          name: 'home_region',
          description: 'With EU or CH, discovery keeps to UCITS funds',
          kind: 'text',
          choices: REGIONS,
        },
        {
          name: 'currency',
          description: 'For amounts of money',
          kind: 'text',
          choices: COUNTRY_CURRENCIES,
          // Any other code may be typed.
          alias: (code) => code,
        },
        FOR,
      ],
      examples: ['/criteria set min_roe=25% strict_curve=true', '/criteria set country=DE for=me'],
      operation: criteriaSet,
    },
    {
      name: 'reset',
      description: 'Go back to the defaults',
      options: [{ name: 'names', description: 'Which ones; all by default', kind: 'text', position: 'rest' }, FOR],
      examples: ['/criteria reset min_roe'],
      operation: criteriaReset,
    },
  ],
};
