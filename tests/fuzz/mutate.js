/** Pieces that have broken other parsers: quotes, controls, odd Unicode, edge numbers and prototype keys. */
const AWKWARD = [
  ...'"\'`“”,;:|=#$%@()[]{}<>\\/.-+*^ \t\n\r\0\x1a\x1b\u00a0\u200b\u202e\u2028\ufeff\u0301é😀İßﷺ１−٣',
  ...'__proto__ constructor prototype toString valueOf $& $1 \ud800 a A 0 1 -0 007 1e308 1e309 1e-323'.split(' '),
  ...'9007199254740993 0.0000000000001 1,000 1.000,5 Infinity null true'.split(' '),
];

/** Mulberry32. Case `index` of a seed is the same whichever cases ran before it. */
export function randomFor(seed, index) {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  const below = (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
  return { below, pick: (items) => items[below(items.length)], oneIn: (odds) => below(odds) === 0 };
}

const tokensOf = (text) => text.match(/[\p{L}_]+|\d[\d.]*|[\s\S]/gu) ?? [];

export const wordOf = (random, words) => random.pick(random.oneIn(2) ? words : AWKWARD);

/** A few edits to a valid sample, on whole tokens, so that most results still get past the first check. */
export function mutate(random, sample, words) {
  const tokens = tokensOf(sample);
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const at = random.below(tokens.length + 1);
    const from = random.below(tokens.length);
    const like = /^\d/.test(tokens[at] ?? '') ? AWKWARD.filter((each) => /\d/.test(each)) : words;
    random.pick([
      () => tokens.splice(at, 1, random.pick(like)),
      () => tokens.splice(at, 1, wordOf(random, words)),
      () => tokens.splice(at, 0, wordOf(random, words)),
      () => tokens.splice(at, 1 + random.below(3)),
      () => tokens.splice(at, 0, ...tokens.slice(from, from + 1 + random.below(12))),
    ])();
  }
  return tokens.join('');
}

/**
 * Fills a sample up to `bytes` with short runs, repeated. One run finds a pattern that backtracks. Two side by side
 * find work that is done on the first for each repeat of the second.
 */
export function stretch(random, sample, words, bytes) {
  const tokens = sample.match(/<[^<>]*>|[\p{L}_]+|\d[\d.]*|[\s\S]/gu);
  const at = random.below(tokens.length);
  const runs = 1 + random.below(2);
  const room = (bytes - Buffer.byteLength(sample) - 20) / runs;
  const filled = (unit) => unit.repeat(Math.max(1, Math.floor(room / Buffer.byteLength(unit))));
  if (random.oneIn(3)) {
    for (const i of [at, Math.min(at + 1 + random.below(2), tokens.length - 1)].slice(0, runs))
      tokens[i] = filled(tokens[i]);
    return tokens.join('');
  }
  const unit = () =>
    random.oneIn(3)
      ? tokens.slice(at, at + 1 + random.below(20)).join('')
      : Array.from({ length: 1 + random.below(2) }, () => wordOf(random, words)).join('');
  const inserted = Array.from({ length: runs }, () => filled(unit()));
  return tokens.toSpliced(at, 0, ...inserted, random.oneIn(2) ? wordOf(random, words) : '').join('');
}

export function damage(random, bytes) {
  const copy = Buffer.from(bytes);
  for (let edits = 1 + random.below(3); edits > 0; edits--) copy[random.below(copy.length)] = random.below(256);
  return random.oneIn(4) ? copy.subarray(0, random.below(copy.length)) : copy;
}

/** Mostly UTF-8; now and then another encoding, or with damaged bytes. */
export function encode(random, text) {
  if (!random.oneIn(8)) return Buffer.from(text);
  return random.pick([
    () => Buffer.from(`\ufeff${text}`, 'utf16le'),
    () => Buffer.from(text, 'utf16le').swap16(),
    () => Buffer.from(text, 'latin1'),
    () => damage(random, Buffer.from(text)),
  ])();
}
