import { expect, it } from 'vitest';
import { ASSET_TYPES } from '../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS } from '../../src/scoring/settings.ts';
import { prefilterOf } from '../../src/screening/prefilter.ts';

it.each(ASSET_TYPES)('still fetches a $name whose ceiling is at the A+ threshold or a rounding under it', (type) => {
  for (const aPlusThreshold of [0.9, 0.95]) {
    const { threshold } = prefilterOf(type, { settings: { ...DEFAULT_SETTINGS, aPlusThreshold } });
    expect(threshold).toBeLessThan(aPlusThreshold - 0.001);
    expect(threshold).toBeGreaterThan(aPlusThreshold - 0.01);
  }
});
