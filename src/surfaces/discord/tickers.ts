import type { APIMessage } from 'discord.js';
import type { Scope } from '../../core/scope.ts';
import { unique } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { listed } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Market } from '../../market/market.ts';
import { type Request, requestOf } from '../chat/chat.ts';

const CASHTAG = /(?<![\w$])\$([a-z][a-z0-9]{0,5}(?:[.-][a-z]{1,3})?)\b/gi;
const CAPITALS = /(?<![\w$&'’.-])([A-Z]{2,5}(?:[.-][A-Z]{1,2})?)(?![\w&])/g;
const MOST_CANDIDATES = 40;

/** Some of these are tickers, but in a message they are far more often words. With a $ they count. */
const WORDS: ReadonlySet<string> = new Set(
  `AI ALL AM AN AND ANY APP ARE AS AT ATH BE BIG BUT BUY BY CAN CASH CEO CFO CPI DCA DD DO EPS ETF EU EUR EV FED FOMO FOR
  FUN FYI GBP GDP GO GOOD HAS HE HIGH HODL HOLD IF IMO IN IPO IRA IS IT KEY LOL LONG LOVE LOW MAN ME MOON MY NEW NEXT NO
  NOT NOW OF OK OMG ON ONE OPEN OR OUT PE PLAY PM PUMP REAL ROE RSI RUN SAFE SEC SEE SELL SO TA THE TO TOP TV UK UP US
  USA USD VERY VS WAY WE WELL WOW YES YOLO YOU YTD`.split(/\s+/),
);

/** The words of a message, whether a person typed them or a bot put them in an embed or in components. */
function wordsOf({ content, embeds, components }: APIMessage): string {
  const texts = (part: object): string[] =>
    Object.entries(part).flatMap(([key, value]) => {
      if (typeof value === 'object' && value !== null) return texts(value);
      return ['content', 'title', 'description', 'name', 'value'].includes(key) ? [String(value)] : [];
    });
  return texts({ content, embeds, components })
    .join('\n')
    .replace(/https?:\/\/\S+|<[^<>\s]+>/g, ' ');
}

/** Each $cashtag, and each word in capitals that is exactly the symbol of a known asset. */
async function tickersIn(text: string, market: Market): Promise<string[]> {
  const found = (pattern: RegExp): string[] =>
    unique([...text.matchAll(pattern)].map(([, word = '']) => word.toUpperCase())).slice(0, MOST_CANDIDATES);
  const plain = (symbol: string): string => symbol.replace('-', '.');
  const known = await Promise.all(
    found(CAPITALS)
      .filter((word) => !WORDS.has(word))
      .map(async (word) =>
        (await market.suggest(word)).some(({ symbol }) => plain(symbol) === plain(word)) ? [word] : [],
      ),
  );
  return unique([...found(CASHTAG), ...known.flat()]);
}

/** What "Grade tickers" asks for: a score for one ticker, or a comparison of several. */
export async function gradeRequest(
  message: APIMessage | undefined,
  scope: Scope,
  market: Market,
): Promise<{ request: Request; warning?: string }> {
  const tickers = message ? await tickersIn(wordsOf(message), market) : [];
  const [graded, left] = [tickers.slice(0, LIMITS.comparedAssets), tickers.slice(LIMITS.comparedAssets)];
  const command = `${graded.length > 1 ? '/compare' : '/score'} ${graded.map((each) => `"${each}"`).join(' ')}`;
  const request = requestOf(command, { ...scope, private: true });
  if (graded.length === 0) {
    const invocation = new UserError('That message names no ticker that I know. I look for words like $NVDA or AAPL.');
    return { request: { ...request, invocation } };
  }
  const warning = `I compare ${LIMITS.comparedAssets} at a time, so I left out ${listed(left)}.`;
  return { request, warning: left.length > 0 ? warning : undefined };
}
