import type { Notice } from '../../alerts/alert.ts';
import type { Market } from '../../market/market.ts';
import { axisPrice, priceChart, pricesUpTo } from './prices.ts';
import type { Chart } from './svg.ts';

/** The year of prices that led to an alert. A message about several changes has none, since it has no one subject. */
export async function noticeChart(notice: Notice, market: Market): Promise<Chart | undefined> {
  const [alert, another] = notice.kind === 'alerts' ? notice.alerts : [];
  if (!alert?.asset || !alert.to || another) return undefined;
  const prices = await pricesUpTo(alert.asset, alert.date, market);
  return prices && priceChart(alert.asset.symbol, prices.closes, axisPrice(prices.currency));
}
