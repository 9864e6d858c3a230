import { loadedView, type ViewData } from '../../views/index.ts';
import { type PerformanceJson, performanceJson } from './performance.ts';

/** What a view adds to a Score. */
export interface ViewsJson {
  performance?: PerformanceJson;
  view_notes?: string[];
}

export function viewsJson(data: Partial<ViewData>): ViewsJson {
  const loaded = loadedView(data);
  if (!loaded) return {};
  return {
    ...(data.performance && { performance: performanceJson(data.performance) }),
    view_notes: loaded.notes,
  };
}
