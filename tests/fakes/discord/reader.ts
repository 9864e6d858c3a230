// Reads a message as Discord's client would, for the part of its Markdown that can hide text, link or ping.

/** Tried in this order at each position. A rule with no `kind` yields text. */
const RULES = [
  { pattern: /\\([^0-9A-Za-z\s])/y },
  { pattern: /`([^`]+)`/y, kind: 'code' },
  { pattern: /\[((?:\\.|[^\]\\])*)\]\(\s*<?([^\s)>]+)>?\)/y, kind: 'link', nested: true },
  { pattern: /<?((?:[a-z]{2,10}:\/\/|discord\.gg\/|www\.)[^\s<>\u200b]+)>?/iy, kind: 'link' },
  { pattern: /<(?:@[!&]?|#|t:|a?:\w+:|\/[\w ]+:)\d+(?::\w)?>()/y, kind: 'tag' },
  { pattern: /:[\w+-]+:()/y, kind: 'emoji' },
  ...['\\*\\*', '__', '~~', '\\|\\|', '\\*', '_'].map((fence) => ({
    pattern: new RegExp(`${fence}((?:\\\\[^]|[^\\\\])+?)${fence}`, 'y'),
    kind: fence.replaceAll('\\', ''),
    nested: true,
  })),
  { pattern: /(?<=^|\n) *(?:#{1,3}|-#|>{1,3}|[-*]|\d+\.) +()/y, kind: 'block' },
];

/** What shows of some Markdown. `found` gathers the links, and each kind of markup that took effect. */
function readMarkdown(source, found) {
  let text = '';
  for (let at = 0; at < source.length; ) {
    let match: RegExpExecArray | null = null;
    const rule = RULES.find(({ pattern }) => {
      pattern.lastIndex = at;
      match = pattern.exec(source);
      return match;
    });
    if (!rule) {
      text += source[at++];
      continue;
    }
    if (rule.kind) found.markup.push(rule.kind);
    if (rule.kind === 'link') found.links.push(match[2] ?? match[1]);
    text += rule.nested ? readMarkdown(match[1], found) : match[1];
    at += match[0].length;
  }
  return text;
}

/** Only content can ping, and a backslash does not stop it. */
function pingsOf({ content = '', allowed_mentions: allowed = { parse: ['everyone', 'roles', 'users'] } }) {
  return [...content.matchAll(/@everyone|@here|<@([!&]?)(\d+)>/g)].flatMap(([whole, sign, id]) => {
    const kind = id ? (sign === '&' ? 'roles' : 'users') : 'everyone';
    return allowed.parse?.includes(kind) || allowed[kind]?.includes(id) ? [whole] : [];
  });
}

export function readMessage(body) {
  const found = { links: [], markup: [] };
  const read = (source) => source && readMarkdown(source, found);
  const parts = [
    read(body.content),
    ...(body.embeds ?? []).flatMap(({ author, title, description, fields = [], footer }) => [
      author?.name,
      read(title),
      read(description),
      ...fields.flatMap(({ name, value }) => [read(name), read(value)]),
      footer?.text,
    ]),
  ];
  return { text: parts.filter(Boolean).join('\n').replaceAll('\u200b', ''), pings: pingsOf(body), ...found };
}

export const buttonsOf = (body) => (body.components ?? []).flatMap((row) => row.components);
