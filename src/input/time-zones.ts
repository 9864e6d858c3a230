import { UserError } from '../lib/errors.ts';
import { quoted } from '../lib/format.ts';

/** What people call each zone. A name that stands under several zones is asked about. */
const SHORT_NAMES: Readonly<Record<string, string>> = {
  UTC: 'utc uct gmt z',
  'America/New_York': 'et est edt eastern',
  'America/Chicago': 'ct cst cdt central',
  'America/Denver': 'mt mst mdt mountain',
  'America/Phoenix': 'mst',
  'America/Los_Angeles': 'pt pst pdt pacific',
  'America/Anchorage': 'akst akdt',
  'America/Halifax': 'ast adt',
  'America/Puerto_Rico': 'ast',
  'America/Sao_Paulo': 'brt',
  'Pacific/Honolulu': 'hst',
  'Europe/London': 'bst uk',
  'Europe/Dublin': 'ist',
  'Europe/Lisbon': 'wet',
  'Europe/Berlin': 'cet cest',
  'Europe/Athens': 'eet eest',
  'Europe/Moscow': 'msk',
  'Africa/Johannesburg': 'sast',
  'Africa/Nairobi': 'eat',
  'Asia/Jerusalem': 'ist idt',
  'Asia/Riyadh': 'ast',
  'Asia/Kolkata': 'ist',
  'Asia/Shanghai': 'cst',
  'Asia/Hong_Kong': 'hkt',
  'Asia/Singapore': 'sgt',
  'Asia/Seoul': 'kst',
  'Asia/Tokyo': 'jst',
  'Australia/Perth': 'awst',
  'Australia/Adelaide': 'acst acdt',
  'Australia/Darwin': 'acst',
  'Australia/Sydney': 'aet aest aedt',
  'Australia/Brisbane': 'aest',
  'Pacific/Auckland': 'nzt nzst nzdt',
};
const AREAS: readonly string[] = ['Africa', 'America', 'Asia', 'Atlantic', 'Australia', 'Europe', 'Indian', 'Pacific'];
const OFFSET = /^(?:utc|gmt)?_?[+−-]_?\d/;
const EXAMPLE = 'like Europe/Zurich or America/New_York';

function zoneNamed(name: string): string | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

function meaningsOf(name: string): string[] {
  const short = Object.keys(SHORT_NAMES).filter((zone) => SHORT_NAMES[zone]?.split(' ').includes(name));
  // Intl has meanings of its own for three letters, in which BST is Dhaka and EST is Panama, so it is never asked.
  if (short.length > 0 || name.length === 3) return short;
  const named = zoneNamed(name);
  if (named) return [named];
  return Intl.supportedValuesOf('timeZone').filter((zone) => zone.toLowerCase().replace(/^\w+\//, '') === name);
}

/** The zone that a name, a city or an abbreviation means. Where that is in doubt, the error asks. */
export function parseTimezone(text: string): string {
  const name = text
    .trim()
    .toLowerCase()
    .replace(/\s+/g, '_')
    .replace(/_time$/, '');
  if (OFFSET.test(name))
    throw new UserError(
      `${quoted(text)} does not say when your clocks change. Which place is it? Write it ${EXAMPLE}.`,
    );
  const meanings = meaningsOf(name);
  if (meanings.length > 1)
    throw new UserError(`${quoted(text)} is used in several places. Do you mean ${meanings.join(' or ')}?`);
  if (meanings[0]) return meanings[0];
  // An older name, such as Australia/Victoria, may be another place's too.
  const city = name.replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  const older = AREAS.map((area) => `${area}/${city}`).find(zoneNamed);
  const hint = older ? `Do you mean ${older}?` : `Write it ${EXAMPLE}.`;
  throw new UserError(`${quoted(text)} is not a time zone that I know. ${hint}`);
}
