import { onTestFinished } from 'vitest';
import { openStore } from '../../src/store/store.ts';

export async function open(path, now = () => 0) {
  const store = await openStore(path, now);
  onTestFinished(() => store.db.destroy());
  return store;
}
