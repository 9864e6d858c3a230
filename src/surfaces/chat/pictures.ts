import type { Table } from '../../core/card.ts';
import { type Chart, stack } from '../../core/charts/svg.ts';
import { tableChart } from '../../core/charts/table-chart.ts';
import type { Performed } from '../../core/perform.ts';
import type { Services } from '../../core/services.ts';
import type { Notice } from '../../features/alerts/alert.ts';
import { noticeChart } from '../../features/alerts/notice-card.ts';
import type { Picture } from './pages.ts';
import { toPng } from './png.ts';

const pictureOf = async (name: string, { panels, alt }: Chart): Promise<Picture> => ({
  name: `${name}.png`,
  png: await toPng(stack(panels)),
  alt,
});

export async function chartOf({ operation, result }: Performed, { market }: Services): Promise<Picture | undefined> {
  const chart = await operation.chart?.(result, market);
  return chart && pictureOf(operation.name, chart);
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
