import { methodText } from '../../src/features/help/method.ts';
import { describeRange, showCriterion } from '../../src/input/criteria.ts';
import { capitalized } from '../../src/lib/format.ts';
import type { AssetType } from '../../src/scoring/asset-type.ts';
import { conditionsOf } from '../../src/scoring/regime.ts';
import { ASSET_TYPES } from '../../src/scoring/registry.ts';
import { rubricsFor } from '../../src/scoring/rubric.ts';
import { DEFAULT_SETTINGS } from '../../src/scoring/settings.ts';
import { code, page, table } from './markdown.ts';

const lists = (topic: string): string[] =>
  methodText(topic, DEFAULT_SETTINGS).sections.flatMap(({ heading, lines }) => [
    heading ? `**${heading}**` : '',
    lines.map((line) => `- ${line}`).join('\n'),
  ]);

const criteria = (type: AssetType): string =>
  table(
    ['Criterion', 'Default', 'Takes'],
    Object.entries(rubricsFor(type, DEFAULT_SETTINGS, conditionsOf({}))({}).criteria).map(([name, value]) => [
      code(name),
      showCriterion(type, name, value),
      describeRange(type, name),
    ]),
  );

export const scoringPage = (): string =>
  page(
    'Scoring tables',
    'These are the tables under the default criteria, before any adjustment for the market. Points run in a straight line between the two values, or over their logarithms for sizes. [The method](../method.md) has the special rules.',
    ...ASSET_TYPES.flatMap((type) => [`## ${capitalized(type.labels[1])}`, ...lists(type.name), criteria(type)]),
    '## The market regime',
    ...lists('regime'),
  );
