import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort } from 'node:worker_threads';
import { Resvg } from '@resvg/resvg-js';

/** The fonts ship with the package, so that a chart looks the same on every host. */
const fontFiles: string[] = ['DejaVuSansCondensed.ttf', 'DejaVuSansCondensed-Bold.ttf'].map((name) =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}`),
);

// An image holds megabytes that V8 cannot see, so left to itself it collects them only after hundreds of charts.
setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

parentPort?.on('message', (svg: string) => {
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: 'DejaVu Sans' };
  parentPort?.postMessage(new Resvg(svg, { font, logLevel: 'off' }).render().asPng());
  collectGarbage();
});
