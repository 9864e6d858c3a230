import { WEEKDAYS } from '../../alerts/digest.ts';
import { capitalized, plural } from '../../lib/format.ts';
import type { AlertSettingsResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines } from '../card.ts';

export function alertSettingsCard({ channel, waiting, note }: AlertSettingsResult): Card {
  const {
    paused,
    closed_reason,
    any_letter,
    mention,
    discoveries,
    regimes,
    digest,
    digest_time,
    digest_weekday,
    timezone,
  } = channel;
  const onOff = (flag: number): string => (flag ? 'on' : 'off');
  const day = digest === 'weekly' ? ` on ${capitalized(WEEKDAYS[digest_weekday] ?? '')}` : '';
  return card({
    title: `Alerts are ${paused || closed_reason ? 'paused' : 'on'} in this channel`,
    tone: paused || closed_reason ? 'fair' : 'good',
    sections: [
      {
        rows: lines(
          note,
          closed_reason !== null && `Aplus could not post here (${closed_reason}). Mend that, then use /alerts resume.`,
          paused === 1 && 'Changes are recorded for /history, and not posted. /alerts resume turns them on again.',
          waiting > 0 && `${plural(waiting, 'message is', 'messages are')} waiting to be sent.`,
        ),
      },
      {
        heading: 'Settings',
        rows: bullets([
          `Changes: ${any_letter ? 'any change of grade' : 'A+ status only'}`,
          `Mention: ${mention ? `the role or group ${mention}` : 'no one'}`,
          `Newly discovered A+ assets: ${onOff(discoveries)}`,
          `Regime changes: ${onOff(regimes)}`,
          `Digest: ${digest === 'off' ? 'off' : `${digest}${day} at ${digest_time}, ${timezone}`}`,
        ]),
      },
    ],
    footer: ['Managers change these with /alerts set. /help alerts lists the options.'],
  });
}
