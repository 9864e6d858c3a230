import { expect, it } from 'vitest';
import { AFTER, member, watching } from './watching.ts';

it('grades each server under its own criteria, check after check, when both watch the same asset', async () => {
  const { say, check, heard } = await watching();
  const [plain, strict] = ['1', '2'].map((space) => member({ space, manager: true }));
  // Every synthetic company has a return on equity of 25%, so none is A+ for the strict server.
  expect((await say('/criteria set min_roe=60%', strict)).error).toBeUndefined();
  for (const server of [plain, strict]) await say('/watch add SINK', server);
  const grade = async (server) => (await say('/watch list', server)).json.watches[0].grade;

  for (const date of ['2024-03-01', '2024-03-04']) {
    await check(date);
    expect(await grade(plain)).toBe('A+');
    expect(await grade(strict)).toMatch(/^(A-?|[B-D][+-]?|F)$/);
  }
  await check(AFTER);
  expect([await heard(plain), await heard(strict)]).toEqual([['SINK a_plus_lost'], []]);
});
