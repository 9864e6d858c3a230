import { readFileSync } from 'node:fs';
import { div, escaped } from './html.ts';

export const SCREEN = { width: 390, height: 650 } as const;
const COLUMNS = 6;
const CAPTION_HEIGHT = 28;
const GAP = 8;

export interface Phone {
  platform: 'discord' | 'slack';
  theme: 'dark' | 'light';
  caption: string;
  html: string;
}

const MEASURE = `addEventListener('load', () => {
  document.body.dataset.heights = [...document.querySelectorAll('.message')].map((each) => each.offsetHeight);
});`;

/** A page of phone screens, which cut off what would need a scroll. Once loaded, it notes each message's height. */
export function sheet(
  phones: readonly Phone[],
  screenHeight: number = SCREEN.height,
): { html: string; width: number; height: number } {
  const columns = Math.min(COLUMNS, phones.length);
  const style = readFileSync(new URL('style.css', import.meta.url), 'utf8');
  const grid = `grid-template-columns:repeat(${columns},${SCREEN.width}px);grid-auto-rows:${screenHeight + CAPTION_HEIGHT}px;gap:${GAP}px`;
  const screens = phones.map(({ platform, theme, caption, html }) =>
    div(`phone ${platform} ${theme}`, div('caption', escaped(caption)) + html),
  );
  return {
    html: `<!doctype html><meta charset="utf-8"><style>${style}</style><body style="${grid}">${screens.join('')}<script>${MEASURE}</script>`,
    width: columns * (SCREEN.width + GAP) - GAP,
    height: Math.ceil(phones.length / columns) * (screenHeight + CAPTION_HEIGHT + GAP) - GAP,
  };
}
