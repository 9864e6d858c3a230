import { type Holding, labelOf } from './holdings.ts';

/** For people to read. Nobody knows a fund by its ISIN, so one with no ticker goes by its name. */
export function titleOf(holding: Holding): string {
  const [label, name] = [labelOf(holding), holding.asset?.name ?? holding.name];
  return name && label === (holding.asset?.isin ?? holding.isin) ? name.replace(/ (UCITS|ETF)\b.*/, '') : label;
}
