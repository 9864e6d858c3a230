/** The names that other bots have for a command. Each has one meaning, so it is run and not just suggested. */
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    score: 'grade rate check analyze analyse info lookup ticker',
    price: 'quote',
    compare: 'vs versus',
    discover: 'screen screener scan find',
    'discover top': 'top best',
    'discover gainers': 'gainers',
    'discover losers': 'losers',
    'discover worst': 'worst',
    regime: 'macro',
    watch: 'watchlist',
    'watch add': 'track follow',
    'watch remove': 'unwatch untrack unfollow',
    portfolio: 'holdings',
    help: 'commands start',
  }).flatMap(([meant, words]) => words.split(' ').map((word) => [word, meant] as const)),
);

/** The command, with any subcommand, that another word for it stands for. */
export const commandMeantBy = (word: string): string | undefined => SYNONYMS.get(word.toLowerCase().replace(/^\//, ''));
