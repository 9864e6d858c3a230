/** The tables. Times are milliseconds since 1970, dates are `YYYY-MM-DD`, and flags are 0 or 1. */
export interface Schema {
  cache: { key: string; value: string; stored_at: number; fresh_until: number; keep_until: number };
  asset_metrics: { data_set: string; asset_id: string; snapshot: string; stored_at: number };
  counters: { key: string; count: number; keep_until: number };
}
