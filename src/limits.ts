/** Every fixed limit on size and rate. `docs/limits.md` states them, and a test keeps the two in step. */
export const LIMITS = {
  commandCharacters: 8000,
  questionCharacters: 1000,
  symbolCharacters: 80,
  comparedAssets: 5,
  discoveryResults: 200,
  jsonCandidates: 20,
  gradeFileBytes: 64 * 1024,
  settingsFileBytes: 64 * 1024,
  dataFileBytes: 400 * 1024 * 1024,
  modelTurnsPerCommand: 3,
  modelTurnsPerQuestion: 6,
  toolCallsPerTurn: 8,
  modelTokensPerRequest: 40_000,
  analysisCharacters: 2000,
  rememberedTurns: 4,
  rememberedMinutes: 60,
} as const;
