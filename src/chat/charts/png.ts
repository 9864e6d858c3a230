import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { renderAsync } from '@resvg/resvg-js';
import { Lru, once } from '../../lru.ts';

const FONTS: string[] = ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf'].map((name) =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}`),
);
const drawn: Lru<Promise<Buffer>> = new Lru(64);

/** Draws off the main thread, with fonts that ship with the package, so it looks the same on every host. */
export function toPng(svg: string): Promise<Buffer> {
  return once(drawn, createHash('sha1').update(svg).digest('base64'), async () =>
    (
      await renderAsync(svg, {
        font: { fontFiles: FONTS, loadSystemFonts: false, defaultFontFamily: 'DejaVu Sans' },
        logLevel: 'off',
      })
    ).asPng(),
  );
}
