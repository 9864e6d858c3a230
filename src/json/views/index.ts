import { loadedView, type ViewData } from '../../views/index.ts';
import { type CompanyJson, companyJson, type FinancialPeriodJson, financialsJson } from './financials.ts';
import { type FundHoldingsJson, fundHoldingsJson } from './holdings.ts';
import { type PeersJson, peersJson } from './peers.ts';
import { type PerformanceJson, performanceJson } from './performance.ts';

/** What a view adds to a Score. */
export interface ViewsJson {
  performance?: PerformanceJson;
  financials?: FinancialPeriodJson[];
  company?: CompanyJson;
  peers?: PeersJson;
  holdings?: FundHoldingsJson;
  view_notes?: string[];
}

export function viewsJson(data: Partial<ViewData>): ViewsJson {
  const loaded = loadedView(data);
  if (!loaded) return {};
  return {
    ...(data.performance && { performance: performanceJson(data.performance) }),
    ...(data.financials && { financials: financialsJson(data.financials), company: companyJson(data.financials) }),
    ...(data.peers && { peers: peersJson(data.peers) }),
    ...(data.holdings && { holdings: fundHoldingsJson(data.holdings) }),
    view_notes: loaded.notes,
  };
}
