import { UMBRELLA } from './manifest.ts';

const ENTITIES: Readonly<Record<string, string>> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

function unlink(target: string, label: string | undefined): string {
  if (target.startsWith('!subteam^')) return target.slice('!subteam^'.length);
  if (/^[@#!]/.test(target)) return (target[0] === '#' ? '#' : '@') + (label ?? target.slice(1)).replace(/^@/, '');
  return label ?? target;
}

/** What the user typed, before Slack escaped it and made links of it. A user group becomes its id. */
export function typedText(text: string): string {
  return text
    .replace(/<([^<>|]*)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) => unlink(target, label))
    .replace(/&(?:amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);
}

export function slashText(command: string, text: string): string {
  const typed = typedText(text).trim();
  return command === UMBRELLA ? `/${typed.replace(/^\//, '') || 'help'}` : `${command} ${typed}`.trim();
}

export const messageText = (text: string, botUser: string): string =>
  typedText(text.replace(new RegExp(`<@${botUser}(?:\\|[^<>]*)?>[:,]?`, 'g'), ''));

/**
 * For a message's `text`, which notifications show. Slack reads it as mrkdwn, which has no escape for styles, so
 * their signs go. A zero-width space breaks up addresses, mentions and emoji.
 */
export function inert(text: string): string {
  return text
    .replace(/[*_~`]/g, ' ')
    .replace(/[@#:](?=\S)|\.(?=\p{L})/gu, '$&\u200b')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}
