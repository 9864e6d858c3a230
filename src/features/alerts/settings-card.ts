import { bullets, type Card, card, lines } from '../../core/card.ts';
import { capitalized, plural } from '../../lib/format.ts';
import { WEEKDAYS } from './digest.ts';
import { oneLine } from './notice-card.ts';
import type { AlertSettingsResult } from './settings.ts';

export function alertSettingsCard({
  channel,
  mentioned,
  waiting,
  readiness,
  note,
  missed = [],
}: AlertSettingsResult): Card {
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
    tone: readiness.canFire === 'yes' ? 'good' : 'fair',
    sections: [
      {
        rows: lines(
          note,
          mentioned?.problem,
          readiness.text,
          paused === 1 && 'Changes are recorded for /history, and not posted.',
          waiting > 0 && `${plural(waiting, 'message is', 'messages are')} waiting to be sent.`,
        ),
      },
      { heading: 'During the pause', rows: bullets(missed.map(oneLine)) },
      {
        heading: 'Settings',
        rows: bullets([
          `Changes: ${any_letter ? 'any change of grade' : 'A+ status only'}`,
          `Mention: ${mention ? (mentioned?.name ?? `the role or group ${mention}`) : 'no one'}`,
          `Newly discovered A+ assets: ${onOff(discoveries)}`,
          `Regime changes: ${onOff(regimes)}`,
          `Digest: ${digest === 'off' ? 'off' : `${digest}${day} at ${digest_time}, ${timezone}`}`,
        ]),
      },
    ],
    footer: ['Managers change these with /alerts set. /help alerts lists the options.'],
  });
}
