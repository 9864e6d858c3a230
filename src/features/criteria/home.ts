import { countryName, parseCountry, parseCurrency } from '../../input/countries.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { isOutage, type Market } from '../../market/market.ts';
import type { Choices } from '../../store/criteria.ts';

/** These can be chosen whatever the providers hold. */
const ALWAYS_OFFERED: readonly string[] = ['USD', 'EUR', 'CHF', 'GBP'];

/** In an outage the rate is taken to exist. */
async function hasRate(market: Market, currency: string): Promise<boolean> {
  if (ALWAYS_OFFERED.includes(currency)) return true;
  try {
    return (await market.exchangeRate(currency, {})) !== undefined;
  } catch (error) {
    if (isOutage(error)) return true;
    throw error;
  }
}

/** The choices that follow from where someone lives. A currency or a home region that they name goes over their country's. */
export async function homeOf(
  given: { country?: string; currency?: string; home_region?: string },
  market: Market,
): Promise<Choices & { note?: string }> {
  const { country: place, currency: code } = given;
  const named = code ? reading('currency', () => parseCurrency(code)) : undefined;
  if (named && !(await hasRate(market, named)))
    throw new UserError(`currency: no data provider in use has an exchange rate for ${named}.`);
  if (!place) return { currency: named, homeRegion: given.home_region };

  const country = reading('country', () => parseCountry(place));
  const currency = named ?? ((await hasRate(market, country.currency)) ? country.currency : undefined);
  const homeRegion = given.home_region ?? country.region ?? 'US';
  const effects = [
    currency
      ? `Amounts are in ${currency}.`
      : `No data provider in use has a rate for ${country.currency}, so the currency stays.`,
    country.suffix &&
      `A ticker means its listing in ${countryName(country)} where there is one; NYSE:BA asks for a US one.`,
    homeRegion !== 'US' && 'Searches keep to UCITS funds.',
  ];
  return { country: country.code, currency, homeRegion, note: effects.filter(Boolean).join(' ') };
}
