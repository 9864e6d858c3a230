import { bannerOf, componentName, outOf100 } from '../../core/card-parts.ts';
import { metersPanel } from '../../core/charts/bars.ts';
import { axisPrice, priceChart, pricesUpTo } from '../../core/charts/prices.ts';
import { type Chart, caption } from '../../core/charts/svg.ts';
import type { Market } from '../../market/market.ts';
import type { Prices } from '../../market/provider.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import type { Assessment } from '../../screening/assess.ts';
import type { Viewed } from './views/view.ts';

/** Returns no prices for built-in figures, since the chart would then show a different date than the grade. */
export const pricesOf = async ({ snapshot, origin }: Assessment, market: Market): Promise<Prices | undefined> =>
  origin.builtIn ? undefined : pricesUpTo(snapshot.asset, snapshot.asOf, market);

export async function scoreChart(
  { assessment, view, data, values }: Viewed,
  market: Market,
): Promise<Chart | undefined> {
  if (view) return view.chart?.(assessment, data);
  // The values are the answer, and a picture would stand above them.
  if (values) return undefined;
  const { snapshot, graded, origin } = assessment;
  const prices = await pricesOf(assessment, market);
  const history = prices && priceChart(snapshot.asset.symbol, prices.closes, axisPrice(prices.currency));
  const meters = COMPONENTS.map((name) => ({
    label: componentName(name),
    value: graded.components[name],
    shown: outOf100(graded.components[name]),
  }));
  // A picture may be shared without its card, so it carries the banner too.
  const banner = bannerOf([{ origin, asOf: snapshot.asOf }]);
  return {
    panels: [...(history?.panels ?? [caption(banner ?? snapshot.asset.symbol)]), metersPanel(meters)],
    alt: [history?.alt, ...meters.map(({ label, shown }) => `${label} ${shown}`)].filter(Boolean).join('; '),
  };
}
