// The steps that every type with a ticker shares.
import { type IsoDate, toDay } from '../../lib/dates.ts';
import { lastDay } from '../../scoring/series.ts';
import { MISSING_PROFILE } from '../provider.ts';
import { checkHistory } from '../providers/live/checked-history.ts';
import { exchangeIndexOf, isOnHoliday } from '../sessions.ts';
import type { History, Profile, ProfileKind } from '../vendors/vendor.ts';
import { regionOf } from '../vendors/yahoo/listings.ts';
import type { AssetLoader } from './loader.ts';
import type { Outlook, Step } from './source.ts';

export const isHopeless = ({ allows, figures }: Outlook): boolean => !allows(figures());

/** Outside the US, a fund is often listed on an exchange years after its launch. */
function addFirstTrade({ asset, raw, identity }: AssetLoader, date: IsoDate | undefined): void {
  raw[regionOf(asset.symbol) === 'US' ? 'inception' : 'existedBy'] ??= date;
  if (date) identity.firstTrade ??= date;
}

async function addQuote(loader: AssetLoader): Promise<void> {
  const { asset, type, vendors, candidate } = loader;
  loader.quote =
    candidate?.quote ?? (await vendors.optional((vendor, policy) => vendor.lookUp?.(asset.symbol, policy), 'facts'));
  if (!loader.quote) return;
  const { name, region, size, currency, priceEarnings, dividendYield, fee, firstTrade, date } = loader.quote.value;
  addFirstTrade(loader, firstTrade);
  loader.identity.name = name;
  const figures = {
    region,
    price_earnings: priceEarnings,
    dividend_yield: dividendYield,
    // A fee of zero waits for the profile, in case another source knows better.
    expense_ratio: fee || undefined,
    [type.size]: await vendors.inUsd(size, currency),
  };
  loader.state(figures, { name: loader.quote.credit, what: 'quote', date });
}

/** Only where the closes have stopped for as long as a holiday lasts is the index worth a request. */
async function addExchangeIndex(loader: AssetLoader, history: History): Promise<void> {
  const { asset, vendors, span, raw } = loader;
  const { date, past } = vendors;
  const index = regionOf(asset.symbol) === 'other' && exchangeIndexOf(asset.symbol);
  const closedOn = index ? lastDay(loader.checked(history, date, past).closes) : undefined;
  if (!index || closedOn === undefined || !isOnHoliday(asset.symbol, closedOn, toDay(date))) return;
  const found = await vendors.optional((vendor, policy) => vendor.history?.(index, span, policy));
  raw.exchangeIndex = found && checkHistory(found.value, {}, date, past).closes;
}

async function addPrices(loader: AssetLoader): Promise<void> {
  const { asset, type, vendors, span } = loader;
  loader.history = await vendors.first((vendor, policy) => vendor.history?.(asset.symbol, span, policy), 'prices');
  const history = loader.history?.value;
  if (!history) return;
  if (history.tradedValues && 'traded_value' in type.metrics)
    loader.usdPerUnit = await vendors.usdPer(history.currency);
  addFirstTrade(loader, history.firstTrade);
  await addExchangeIndex(loader, history);
}

/** `isDescribed` says that our own lists tell what the asset is, so that an outage leaves no doubt about it. */
export async function loadProfile(
  loader: AssetLoader,
  kind: ProfileKind,
  isDescribed?: boolean,
): Promise<Profile | undefined> {
  const { asset, type, vendors, raw } = loader;
  const own = vendors.branch();
  const profile = await own.optional((vendor, policy) => vendor.profile?.(asset.symbol, kind, policy), 'facts');
  vendors.missing.push(...own.missing);
  if (!profile) {
    if (!isDescribed && own.missing.length > 0) raw.doubts = [MISSING_PROFILE];
    return undefined;
  }
  const { figures, size, inception } = profile.value;
  const sizeInUsd = await vendors.inUsd(size?.amount, size?.currency);
  loader.state(
    { ...figures, expense_ratio: figures.expense_ratio || undefined, [type.size]: sizeInUsd },
    { name: profile.credit, what: 'profile' },
  );
  raw.inception = inception ?? raw.inception;
  return profile.value;
}

/** A fee of zero counts only once no source has given another. */
export function addZeroFee(loader: AssetLoader, profile: Profile | undefined): void {
  if (loader.quote?.value.fee === 0 || profile?.figures.expense_ratio === 0) loader.state({ expense_ratio: 0 });
}

export const QUOTE: Step = { load: addQuote, gives: 'evidence', rulesOut: isHopeless };

export const PRICES: Step = {
  load: addPrices,
  gives: 'prices',
  lacks: ({ history }) => !history,
  rulesOut: isHopeless,
};
