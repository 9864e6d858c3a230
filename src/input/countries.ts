import { UserError } from '../lib/errors.ts';
import { quoted } from '../lib/format.ts';

/** What living in a country means for an investor. */
export interface Country {
  code: string;
  currency: string;
  /** Ends the symbols of its main exchange. The US has none, nor has a country whose exchange no vendor quotes. */
  suffix?: string;
  /** The region whose searches cover its market. In `EU` and `CH`, funds must be UCITS. */
  region?: string;
}

/** For each region: a country's code, its currency and its suffix. */
const ROWS: Readonly<Record<string, string>> = {
  US: 'US USD',
  CH: 'CH CHF .SW',
  EU: `AT EUR .VI, BE EUR .BR, BG EUR, CY EUR, CZ CZK .PR, DE EUR .DE, DK DKK .CO, EE EUR .TL, ES EUR .MC, FI EUR .HE,
    FR EUR .PA, GR EUR .AT, HR EUR, HU HUF .BD, IE EUR .IR, IT EUR .MI, LT EUR .VS, LU EUR, LV EUR .RG, MT EUR,
    NL EUR .AS, PL PLN .WA, PT EUR .LS, RO RON .RO, SE SEK .ST, SI EUR, SK EUR, NO NOK .OL, UK GBP .L`,
  '': 'AU AUD .AX, BR BRL .SA, CA CAD .TO, HK HKD .HK, IN INR .NS, JP JPY .T, NZ NZD .NZ, SG SGD .SI, ZA ZAR .JO',
};

const COUNTRIES: ReadonlyMap<string | undefined, Country> = new Map(
  Object.entries(ROWS).flatMap(([region, rows]) =>
    rows.split(/,\s+/).map((row) => {
      const [code = '', currency = '', suffix] = row.split(' ');
      return [code, { code, currency, suffix, region: region || undefined }] as const;
    }),
  ),
);

export const COUNTRY_CURRENCIES: readonly string[] = [
  ...new Set([...COUNTRIES.values()].map(({ currency }) => currency)),
];

export const countryOf = (code: string | undefined): Country | undefined => COUNTRIES.get(code);

let names: Intl.DisplayNames | undefined;

export function countryName({ code }: Country): string {
  names ??= new Intl.DisplayNames('en', { type: 'region' });
  return names.of(code === 'UK' ? 'GB' : code)?.replace(/ SAR China$/, '') ?? code;
}

/** By its code, its English name, or an adjective that starts as the name does, such as "Canadian". */
export function findCountry(text: string): Country | undefined {
  const word = text.trim().toLowerCase().replace(/^the /, '');
  if (/^(gb|(great )?brit(ain|ish)|england)$/.test(word)) return countryOf('UK');
  if (word.length <= 3) return countryOf(word === 'usa' ? 'US' : word.toUpperCase());
  return [...COUNTRIES.values()].find((country) => {
    const name = countryName(country).toLowerCase();
    return [name, name.slice(0, -1)].some(
      (stem) => word.startsWith(stem) && /^(i?an|n|ese)?$/.test(word.slice(stem.length)),
    );
  });
}

export function parseCountry(text: string): Country {
  const country = findCountry(text);
  if (country) return country;
  const codes = [...COUNTRIES.keys()].sort().join(', ');
  throw new UserError(`${quoted(text)} is not one of ${codes}. Elsewhere, set the currency alone`);
}

/** Any code of ISO 4217. Whether it has a rate depends on the providers. */
export function parseCurrency(text: string): string {
  const code = text.trim().toUpperCase();
  if (code === 'USD' || Intl.supportedValuesOf('currency').includes(code)) return code;
  throw new UserError(`${quoted(text)} is not a currency's code, such as USD, EUR or CAD`);
}

/** Why a search cannot keep to this country's market. */
export function notSearched(country: Country): string {
  const name = countryName(country);
  return country.region
    ? `A search cannot keep to ${name}, only to Europe as a whole, with region=EU`
    : `Searches cover listings in the US and Europe, and none in ${name}. /score takes its symbols, which end in ${country.suffix}`;
}
