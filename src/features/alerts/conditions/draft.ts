import type { Context } from '../../../core/operation.ts';
import { requireMembership, type Target } from '../../../core/scope.ts';
import { type Clause, conditionOf, parseClauses, showClause } from '../../../fields/conditions.ts';
import { typesAnswering } from '../../../fields/query.ts';
import { parseRegions } from '../../../input/criteria.ts';
import { UserError } from '../../../lib/errors.ts';
import { capitalized, count, listed, plural, quoted, someOf } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { sizeOf } from '../../../market/prices/evidence.ts';
import type { Asset } from '../../../market/provider.ts';
import type { PriceQuote } from '../../../market/quotes.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import { ASSET_TYPES, findType, typeNamed } from '../../../scoring/registry.ts';
import { readSearch } from '../../discover/search-words.ts';
import { readCompleted } from '../observe.ts';
import type { Trigger } from '../subscription.ts';
import { figureTrigger } from '../triggers/figure.ts';
import { priceTrigger, QUOTE_FIELDS } from '../triggers/price.ts';
import { runSearch, searchTrigger } from '../triggers/search.ts';
import { confirmQuote, isUsable } from './poll.ts';
import { armed, type Sight } from './rule.ts';
import {
  closeAnchor,
  isQuoteOf,
  quoteAnchor,
  quoteSight,
  quoteSymbolOf,
  readingSight,
  settingsOf,
  watchedIn,
} from './sights.ts';
import { type ConditionSpec, type Mark, type Marks, showTests, type Test } from './spec.ts';

/** A level this many times from today's value is more likely a slip than a wish. */
const FAR_OFF = 5;
/** So is a day's change of this size. */
const FAR_CHANGE = 0.5;

/** An alert that has been read and checked against today's figures, and is not stored yet. */
export interface Draft {
  trigger: Trigger<ConditionSpec, Marks>;
  spec: ConditionSpec;
  marks: Marks;
  /** Where its subject stands now. */
  notes: string[];
  /** Why it may not be what was meant. */
  query?: string;
}

/** Reads the clauses for the first of the types that has their fields. */
function testsOf(clauses: readonly Clause[], types: readonly AssetType[]): { tests: Test[]; isQuoted: boolean } {
  const [type] = typesAnswering(types, { where: clauses.map(showClause).join(' ') }) as [AssetType];
  const conditions = clauses.map((clause) => ({ clause, ...conditionOf(type, clause) }));
  return {
    tests: conditions.map(({ clause, expression: { name }, limit }) => ({
      ...clause,
      name: QUOTE_FIELDS.includes(name) ? name : clause.name,
      limit,
    })),
    isQuoted: conditions.every(({ expression }) => expression.terms.every(({ name }) => QUOTE_FIELDS.includes(name))),
  };
}

/** By asset id. */
async function quotesOf(assets: readonly Asset[], context: Context): Promise<Map<string, PriceQuote>> {
  const { store, market, now } = context.services;
  const symbols = await mapSideBySide(assets, (asset) => quoteSymbolOf(store, asset));
  // A stored quote may lack a low that was reached a moment ago, which would then count as a touch.
  const { quotes } = await market.quotes(symbols, { ...context, uncached: true });
  const found = await mapSideBySide([...assets.entries()], async ([at, asset]) => {
    const quote = quotes.get(symbols[at] as string);
    return quote && isUsable(quote, now()) && (await isQuoteOf(store, asset, quote))
      ? [[asset.id, quote] as const]
      : [];
  });
  return new Map(found.flat());
}

function markOf(tests: readonly Test[], sight: Sight, now: number, quote?: PriceQuote): Mark | undefined {
  if (sight.last.holds(tests)) return { held: sight.date };
  return quote?.marketState === 'open' && quote.delayMinutes ? { from: now } : armed(sight);
}

/** A price seldom equals a level, so "price=250" means reaching it from where it is now. */
function reaching(test: Test, { last }: Sight): Test {
  const { value } = last.read(test.name);
  if (test.operator !== '=' || test.limit === undefined || value === undefined) return test;
  return { ...test, operator: Number(value) > test.limit ? '<=' : '>=' };
}

function isFarOff(test: Test, { last }: Sight): boolean {
  const { expression, value } = last.read(test.name);
  const { limit } = test;
  if (!expression || limit === undefined || last.holds([test])) return false;
  if (expression.name === 'change') return Math.abs(limit) >= FAR_CHANGE;
  if (expression.signed)
    return limit <= -1 || (expression.name === 'from_high' && limit > 0) || limit - Number(value) >= FAR_OFF;
  if (limit <= 0) return expression.name === 'price';
  return expression.unit !== 'percent' && Number(value) > 0 && sizeOf(limit / Number(value)) >= FAR_OFF;
}

function queryAbout(tests: readonly Test[], sight: Sight): string | undefined {
  const has = (some: readonly Test[]): string => `${sight.asset.symbol} has ${listed(sight.last.show(some))}`;
  if (sight.last.holds(tests))
    return `${showTests(tests)} is already true: ${has(tests)}. The alert would wait for a retreat, and fire the next time.`;
  const far = tests.filter((test) => isFarOff(test, sight));
  if (far.length > 0) return `${showTests(far)} is very far off: ${has(far)}.`;
  const unknown = tests.filter(({ name }) => sight.last.read(name).value === undefined);
  return unknown.length > 0 ? `${has(unknown)}, and the alert cannot fire while that is so.` : undefined;
}

async function loadedSight(asset: Asset, target: Target, context: Context): Promise<Sight | string> {
  const reading = await readCompleted(context.services, asset, context);
  if (typeof reading === 'string') return reading;
  const { snapshot, origin } = reading;
  const why = origin.builtIn ? 'there are only built-in figures, which never change' : 'some of its data is missing';
  return readingSight(asset, reading, await settingsOf(context.services, target)) ?? snapshot.priceDoubt ?? why;
}

async function assetDraft(text: string, clauses: Clause[], target: Target, context: Context): Promise<Draft> {
  const { services } = context;
  const { size: _, ...asset } = (await services.market.resolve(text, undefined, context.settings)).asset;
  const read = testsOf(clauses, [typeNamed(asset.type)]);
  // Reading a coin's history finds the symbol that it is quoted under.
  if (read.isQuoted && asset.ref) await services.market.prices(asset, context);
  const stated = read.isQuoted ? (await quotesOf([asset], context)).get(asset.id) : undefined;
  const quote = stated && (await confirmQuote(services, asset, stated, context))?.quote;
  if (stated && !quote)
    throw new UserError(`No history bears out the price of ${asset.symbol} just now. Try again later.`, 'unavailable');
  const sight = quote ? quoteSight(asset, quote) : await loadedSight(asset, target, context);
  if (typeof sight === 'string')
    throw new UserError(`No alert can be set on ${asset.symbol} now: ${sight}.`, 'unavailable');
  const tests = read.tests.map((test) => reaching(test, sight));
  const others = sight.last.show(tests.filter(({ name }) => name !== 'price'));
  return {
    trigger: quote ? priceTrigger : figureTrigger,
    spec: { asset, tests, anchor: quote ? quoteAnchor(quote) : closeAnchor(sight.last.subject.snapshot) },
    marks: { [asset.id]: markOf(tests, sight, services.now(), quote) },
    notes: [asset.name, sight.priceLine(), capitalized(others.join(', '))].flatMap((line) => line || []),
    query: queryAbout(tests, sight),
  };
}

async function watchlistDraft(clauses: Clause[], target: Target, context: Context): Promise<Draft> {
  const { services, scope } = context;
  requireMembership(scope);
  const { tests, isQuoted } = testsOf(clauses, ASSET_TYPES);
  const assets = await watchedIn(services.store, scope.channel);
  if (assets.length === 0) throw new UserError('This channel watches nothing yet. Start with /watch add NVDA.');
  const quotes = isQuoted ? await quotesOf(assets, context) : new Map<string, PriceQuote>();
  const seen = await mapSideBySide(assets, async (asset) => {
    const quote = quotes.get(asset.id);
    return quotes.size > 0 ? quote && quoteSight(asset, quote) : loadedSight(asset, target, context);
  });
  const sights = seen.filter((sight) => typeof sight === 'object');
  const known = sights.filter(({ last }) => tests.every(({ name }) => last.read(name).value !== undefined));
  const held = known.filter(({ last }) => last.holds(tests)).map(({ asset }) => asset.symbol);
  const unknown = assets.filter((asset) => !known.some((sight) => sight.asset === asset)).map(({ symbol }) => symbol);
  const already = held.length > 0 && `Already true of ${someOf(held)}. Each is told only after a retreat.`;
  const lacking = unknown.length > 0 && `Not known now for ${someOf(unknown)}.`;
  const isFar = known.every((sight) => tests.some((test) => isFarOff(test, sight)));
  return {
    trigger: quotes.size > 0 ? priceTrigger : figureTrigger,
    spec: { watchlist: scope.channel, tests },
    marks: Object.fromEntries(
      sights.map((sight) => [sight.asset.id, markOf(tests, sight, services.now(), quotes.get(sight.asset.id))]),
    ),
    notes: [`It follows this channel's list, now ${plural(assets.length, 'asset')}.`, already, lacking].flatMap(
      (line) => line || [],
    ),
    query:
      (known.length === 0 && lacking) ||
      (held.length === known.length && already) ||
      (isFar ? `${showTests(tests)} is very far off for every watched asset.` : undefined),
  };
}

async function searchDraft(words: string, clauses: Clause[], target: Target, context: Context): Promise<Draft> {
  // As in /discover, these two choose among assets, and know more words than a condition does.
  const options = clauses.filter(({ name, operator }) => operator === '=' && /^(sector|region)$/i.test(name));
  const {
    type = '',
    sector,
    region,
    name,
    ...unused
  }: Record<string, string | undefined> = {
    ...readSearch(words.split(' ')),
    ...Object.fromEntries(options.map((clause) => [clause.name.toLowerCase(), clause.value])),
  };
  if (Object.keys(unused).length > 0 || options.length === clauses.length)
    throw new UserError(
      'An alert on a search takes a type and conditions, such as stock grade>=A pe<20, and no order.',
    );
  const { tests } = testsOf(
    clauses.filter((clause) => !options.includes(clause)),
    [typeNamed(type)],
  );
  const regions = region ? parseRegions(region) : undefined;
  const spec = { tests, search: { type, sector, regions, name, words: [words, ...options.map(showClause)].join(' ') } };
  const found = await runSearch(context.services, spec, await settingsOf(context.services, target), context);
  const { matches, total, origin, asOf, skipped = [] } = found;
  if (origin.builtIn || origin.fallback)
    throw new UserError('No alert can be set on that search now: its figures are not live.', 'unavailable');
  if (total > LIMITS.alertMatches)
    throw new UserError(
      `That has ${count(total)} matches, and an alert follows at most ${LIMITS.alertMatches}. Narrow it.`,
    );
  const assets = matches.map(({ snapshot }) => snapshot.asset);
  const now = total > 0 ? `Matching now: ${someOf(assets.map(({ symbol }) => symbol))}.` : 'Nothing matches now.';
  return {
    trigger: searchTrigger,
    spec,
    marks: Object.fromEntries([...assets.map(({ id }) => id), ...skipped].map((id) => [id, { held: asOf }])),
    notes: [`${now} New matches are told.`],
  };
}

/** "stocks" and "tech stocks" are searches. COIN is Coinbase, and a fund's name can end in "ETF". */
async function isSearch(subject: string, { services }: Context): Promise<boolean> {
  const lower = subject.toLowerCase();
  const type = lower.split(' ').flatMap((word) => findType(word) ?? [])[0];
  if (!type) return false;
  return lower === type.name || /^\w+s$/.test(lower) || !(await services.market.lookUp(subject));
}

export async function draftOf(typed: string, where: string, target: Target, context: Context): Promise<Draft> {
  const subject = typed.replace(/\s+/g, ' ').trim();
  const clauses = parseClauses(where);
  if (!subject) throw new UserError('Name an asset, watchlist or a type to search, as in /alerts add NVDA price<200.');
  if (clauses.length === 0)
    throw new UserError(`Give ${quoted(subject)} a condition, such as price<200 or change<-5%.`);
  if (/^watch ?list$/i.test(subject)) return watchlistDraft(clauses, target, context);
  return ((await isSearch(subject, context)) ? searchDraft : assetDraft)(subject, clauses, target, context);
}
