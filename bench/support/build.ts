export { ensureBuild as default } from '../../tests/support/build.ts';
