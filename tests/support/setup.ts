import fc from 'fast-check';
import { afterEach, expect } from 'vitest';
import { refused } from './loopback-only.js';

fc.configureGlobal({ seed: 20_260_821, numRuns: 200 });

afterEach(() => {
  expect(refused.splice(0), 'connections off loopback').toEqual([]);
});
