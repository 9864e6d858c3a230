import { ensureBuild } from './build.ts';

/** A run of every test builds first. A run of named files builds only if one of its tests needs the build. */
export default function setup({ vitest }) {
  if (!vitest.filenamePattern?.length) ensureBuild();
}
