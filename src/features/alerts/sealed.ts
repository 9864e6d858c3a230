import type { Vault } from '../../store/vault.ts';
import type { Alert, Notice, ScheduledPost } from './alert.ts';

/** Whose eyes alone a notice is for, if it is stored encrypted. */
export const ownerOf = (notice: Notice): string | undefined => ('owner' in notice ? notice.owner : undefined);

/** Alerts about holdings. The one that stays in the clear is told only if they cannot be decrypted. */
export async function sealAlerts(vault: Vault, owner: string, alerts: readonly Alert[]): Promise<Notice | undefined> {
  const [first] = alerts;
  if (!first) return undefined;
  const lost: Alert = {
    kind: 'condition_met',
    severity: 'info',
    date: first.date,
    headline: 'An alert about your portfolio cannot be read',
    reasons: ['The portfolio key has changed since it was written'],
  };
  return { kind: 'alerts', alerts: [lost], owner, sealed: await vault.sealForNow(JSON.stringify(alerts), owner) };
}

/** A stored notice, with its private part decrypted if it has one. */
export async function openNotice(notice: Notice, vault: Vault): Promise<Notice> {
  if (!('sealed' in notice) || !notice.sealed || !notice.owner) return notice;
  const text = await vault.tryOpen(notice.sealed, notice.owner);
  if (!text) return notice;
  return notice.kind === 'alerts'
    ? { ...notice, alerts: JSON.parse(text) as Alert[] }
    : { ...notice, post: JSON.parse(text) as ScheduledPost };
}
