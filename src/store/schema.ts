/** The tables. Times are milliseconds since 1970, dates are `YYYY-MM-DD`, and flags are 0 or 1. */
export interface Schema {
  cache: { key: string; value: string; stored_at: number; fresh_until: number; keep_until: number };
  asset_metrics: { data_set: string; asset_id: string; snapshot: string; stored_at: number };
  counters: { key: string; count: number; keep_until: number };
  portfolios: { owner: string; sealed: string };
  /** `month` is `YYYY-MM`; `date` and `price` are those of the close at which the call was made. */
  calls: {
    asset_id: string;
    month: string;
    date: string;
    asset: string;
    score: number;
    price: number;
    regime: string;
    method: number;
  };
  states: { key: string; value: string };
  /** The owner is a space or a user. */
  criteria: { owner: string; profile: string };
  removed_spaces: { space: string; removed_at: number };
  channels: {
    channel: string;
    space: string;
    /** 1 if a manager has paused the channel's alerts. */
    paused: number;
    /** Set where the platform refused a post for good. */
    closed_reason: string | null;
    mention: string | null;
    /** 1 if only managers may change the watchlist. */
    managers_edit: number;
    paused_at: number | null;
  };
  /** `id` is empty for a kind that a channel has at most one of. `spec` and `state` are JSON. */
  subscriptions: {
    channel: string;
    kind: string;
    id: string;
    added_by: string;
    spec: string;
    state: string;
    created_at: number;
    due_at: number | null;
    expires_at: number | null;
  };
  tracks: { id: string; asset_id: string; asset: string; profile: string; state: string };
  watches: {
    channel: string;
    asset_id: string;
    track_id: string;
    added_by: string;
    added_on: string;
    added_score: number | null;
  };
  grades: {
    asset_id: string;
    criteria: string;
    date: string;
    score: number;
    grade: string;
    method: number;
    stored_at: number;
  };
  changes: { channel: string; asset_id: string; date: string; alert: string; stored_at: number };
  outbox: { id: string; channel: string; notice: string; created_at: number; due_at: number; attempts: number };
}
