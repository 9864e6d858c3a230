import type { Notice } from '../../alerts/alert.ts';
import type { Services } from '../../services.ts';
import type { Result } from '../../tools/results.ts';
import type { Table } from '../card.ts';
import type { Picture } from '../pages.ts';
import { presenterOf } from '../presenters.ts';
import { noticeChart } from './notice-chart.ts';
import { toPng } from './png.ts';
import { type Chart, stack } from './svg.ts';
import { tableChart } from './table-chart.ts';

const pictureOf = async (name: string, { panels, alt }: Chart): Promise<Picture> => ({
  name: `${name}.png`,
  png: await toPng(stack(panels)),
  alt,
});

export async function chartOf(result: Result, { market }: Services): Promise<Picture | undefined> {
  const chart = await presenterOf(result).chart?.(result, market);
  return chart && pictureOf(result.kind, chart);
}

/** For a platform that has no tables of its own. */
export const tablePicture = (table: Table): Promise<Picture> => pictureOf('table', tableChart(table));

export async function noticePicture(
  notice: Notice,
  { market }: Pick<Services, 'market'>,
): Promise<Picture | undefined> {
  const chart = await noticeChart(notice, market);
  return chart && pictureOf('alert', chart);
}
