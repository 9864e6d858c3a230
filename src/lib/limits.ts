/** Every fixed limit on size and rate. The reference prints each with its comment. */
export const LIMITS = {
  /** One command. */
  commandCharacters: 8000,
  /** Commands and button presses by one user on a chat platform. */
  commandsPerUserMinute: 60,
  /** REST requests with one token. */
  apiRequestsPerTokenMinute: 120,
  /** The body of a REST request. */
  apiBodyBytes: 64 * 1024,
  /** The wait for a REST request to arrive whole; its answer may take longer. */
  apiReceiveSeconds: 30,
  /** One query on PostgreSQL. */
  postgresQuerySeconds: 120,
  /** The wait for work in hand after SIGTERM. */
  shutdownSeconds: 25,
  /** How long the buttons that turn pages work. */
  buttonDays: 30,
  /** A question to `/ask`. */
  questionCharacters: 1000,
  /** One symbol or name. */
  symbolCharacters: 80,
  /** One number, typed or in a file. */
  numberCharacters: 40,
  /** Assets in one `/compare`. */
  comparedAssets: 5,
  /** Assets in one `/compare` with `fields=`. */
  rankedAssets: 12,
  /** Expressions in one `fields=`. */
  expressions: 8,
  /** One expression. */
  expressionCharacters: 300,
  /** Brackets and minus signs inside one another. */
  expressionDepth: 10,
  /** Assets in one `exclude=`. */
  excludedAssets: 50,
  /** A fund's holdings in one view, and shared holdings listed for a pair of funds. */
  listedHoldings: 25,
  /** Holdings or peers that one view grades on live data. */
  gradedForView: 10,
  /** The time for grading a view's holdings or peers. The view then shows what it has, and counts the rest. */
  viewSeconds: 20,
  /** The `limit` of `/discover`. */
  discoveryResults: 200,
  /** Conditions in one search. */
  searchConditions: 12,
  /** The `a_plus_candidates` in JSON; `total_a_plus` has the full count. */
  jsonCandidates: 20,
  /** Assets on one channel's watchlist. */
  watchesPerChannel: 500,
  /** Scheduled posts of one channel, or of one member in private. */
  schedulesPerChannel: 10,
  /** Unknown symbols in one `/watch add` that get a "Did you mean"; the rest are only named. */
  suggestedPerList: 5,
  /** A member's own alerts from `/alerts add`. */
  alertsPerMember: 25,
  /** A channel's alerts from `/alerts add`. */
  alertsPerChannel: 100,
  /** A member's or a channel's alerts that are on a search. */
  searchAlerts: 5,
  /** Matches that a search may have when an alert is set on it. */
  alertMatches: 100,
  /** How long an alert lasts. Setting it again renews it. */
  alertDays: 365,
  /**
   * Assets quoted in one five-minute poll, at 50 a request. If more are due, they take turns, and each is polled less
   * often.
   */
  polledAssets: 2000,
  /**
   * Histories fetched in one poll to confirm a surprising quote; the rest wait for the next. So polling makes at most
   * 600 requests an hour, before retries.
   */
  confirmedPrices: 10,
  /** How long recorded grades and changes are kept. */
  historyDays: 730,
  /** Sets of criteria, no longer in force anywhere, under which an asset's recorded grades are kept. */
  retiredCriteria: 10,
  /** How long an alert that cannot be sent is kept and tried. */
  undeliveredDays: 30,
  /** How long a server's or workspace's data is kept after the bot is removed from it. */
  removedSpaceDays: 30,
  /** How long computed metrics are cached. */
  cachedMetricsDays: 7,
  /** Cards that are kept for their page buttons. */
  storedCardBytes: 16 * 1024 * 1024,
  /** Commands that are too long for their button to hold. */
  storedButtonBytes: 8 * 1024 * 1024,
  /** The results of searches on live data. */
  storedSearchBytes: 64 * 1024 * 1024,
  /** The rest of the cache: vendors' replies, the model's analyses and remembered questions. */
  otherCacheBytes: 2048 * 1024 * 1024,
  /** Replays of a history and measurements of a whole market that run at once; others wait their turn. */
  heavyAtOnce: 2,
  /** One reply from a data provider. */
  providerReplyBytes: 32 * 1024 * 1024,
  /** The wait for a data provider's reply, unless the vendor has its own. */
  providerTimeoutSeconds: 15,
  /** How long fetched data is kept, to stand in during an outage. */
  staleDataDays: 30,
  /** A portfolio file. */
  portfolioFileBytes: 1024 * 1024,
  /** The sheets and text of an .xlsx, unpacked. */
  workbookBytes: 10 * 1024 * 1024,
  /** Fetching an attachment from Discord or Slack. */
  downloadSeconds: 20,
  /** Redirects that are followed to an attachment. */
  downloadRedirects: 3,
  /** Rows in a portfolio file. */
  portfolioRows: 5000,
  /** Columns in a portfolio file. */
  portfolioColumns: 256,
  /** What is read of each cell; the rest is ignored. */
  cellCharacters: 300,
  /** Holdings in one portfolio. */
  portfolioHoldings: 500,
  /** Named accounts in one portfolio. */
  portfolioAccounts: 20,
  /** The name of an account. */
  accountCharacters: 24,
  /** Assets in a backtest of given symbols or a watchlist. */
  backtestSymbols: 50,
  /** Different backtests of a `files` folder, running or waiting. */
  queuedBacktests: 4,
  /** A file for `aplus grade`. */
  gradeFileBytes: 64 * 1024,
  /** The `.env` file. */
  settingsFileBytes: 64 * 1024,
  /** Each file of the `files` provider, unpacked. */
  dataFileBytes: 400 * 1024 * 1024,
  /** Model calls that write a command's analysis. Its review is one more. */
  modelTurnsPerCommand: 2,
  /** Tokens sent over the calls that write a command's analysis. */
  modelInputTokensPerCommand: 4000,
  /** Model calls that answer a question. The review is one more. */
  modelTurnsPerQuestion: 6,
  /** Tool calls that are run for one model reply. */
  toolCallsPerTurn: 8,
  /** Tokens in and out over one request, before its review. */
  modelTokensPerRequest: 40_000,
  /** The model's text. */
  analysisCharacters: 2000,
  /** Earlier questions that `/ask` sees. */
  rememberedTurns: 4,
  /** How long `/ask` sees earlier questions. */
  rememberedMinutes: 60,
} as const;
