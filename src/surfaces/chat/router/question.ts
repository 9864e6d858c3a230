import type { Market } from '../../../market/market.ts';
import type { Asset } from '../../../market/provider.ts';
import { type Subject, subjectsOf } from './subjects.ts';
import { tokensOf } from './tokens.ts';
import { isQuestionWord, standardWord } from './words.ts';

/** An asset, with the shortest text by which a command finds it. */
export interface Named extends Pick<Asset, 'id' | 'type' | 'symbol'> {
  ref: string;
  /** The question's own words for it. */
  said?: string;
}

/** A question as the rules see it. */
export interface Question {
  /** Standard words in lower case with single spaces and no punctuation. `@` stands for each asset. */
  text: string;
  assets: Named[];
  /** Words that stand where an asset would, but name none for sure. */
  doubts: Subject[];
  /** It has no word that could be the name of something unknown. */
  plain: boolean;
}

export async function named(
  { id, type, symbol }: Pick<Asset, 'id' | 'type' | 'symbol'>,
  market: Market,
): Promise<Named> {
  const isFirst = (await market.lookUp(symbol))?.id === id;
  return { id, type, symbol, ref: isFirst ? symbol : id };
}

export async function readQuestion(said: string, market: Market): Promise<Question> {
  const lexicon = await market.lexicon();
  const tokens = tokensOf(said, (word) => /'s\b/.test(lexicon.withName(word)?.name ?? ''));
  const subjects = await subjectsOf(tokens, lexicon, market);
  const words = tokens.map(standardWord);
  const assets = new Map<string, Named>();
  for (const { at, length, text, asset } of subjects) {
    if (!asset) continue;
    assets.set(asset.id, { ...(await named(asset, market)), said: text });
    words.fill('', at, at + length)[at] = '@';
  }
  const text = words.filter((word) => !/^([,;:.?!/&]|'s|)$/.test(word)).join(' ');
  return {
    text,
    assets: [...assets.values()],
    doubts: subjects.filter(({ asset }) => !asset),
    plain: text.split(' ').every((word) => !/^\p{L}{2}/u.test(word) || isQuestionWord(word)),
  };
}
