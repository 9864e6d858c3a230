import type { Services } from '../../services.ts';
import type { Result } from '../../tools/results.ts';
import type { Picture } from '../pages.ts';
import { presenterOf } from '../presenters.ts';
import { toPng } from './png.ts';
import { stack } from './svg.ts';

export async function chartOf(result: Result, { market }: Services): Promise<Picture | undefined> {
  const chart = await presenterOf(result).chart?.(result, market);
  return chart && { name: `${result.kind}.png`, png: await toPng(stack(chart.panels)), alt: chart.alt };
}
