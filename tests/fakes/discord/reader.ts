// Reads a message as Discord's client would, for the part of its Markdown that can hide text, link or ping.

/** Tried in this order at each position. A rule with no `kind` yields text. */
const RULES = [
  { pattern: /\\([^0-9A-Za-z\s])/y },
  { pattern: /`([^`]+)`/y, kind: 'code' },
  { pattern: /\[((?:\\.|[^\]\\])*)\]\(\s*<?([^\s)>]+)>?\)/y, kind: 'link', nested: true },
  { pattern: /<?((?:[a-z]{2,10}:\/\/|discord\.gg\/|www\.)[^\s<>\u200b]+)>?/iy, kind: 'link' },
  { pattern: /<(\/[\w -]+):\d+>/y, kind: 'command' },
  { pattern: /<(?:@[!&]?|#|t:|a?:\w+:)\d+(?::\w)?>()/y, kind: 'tag' },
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

/** Every component of a message, in the order in which they show. */
export const partsOf = ({ components = [] }) => components.flatMap((each) => [each, ...partsOf(each)]);
const ofType = (body, wanted) => partsOf(body).filter(({ type }) => type === wanted);

export const buttonsOf = (body) => ofType(body, 2);
export const menuOf = (body) => ofType(body, 3)[0];
export const textsOf = (body) => ofType(body, 10).map(({ content }) => content);

/** The names of the attachments that a message shows. */
export const filesShown = (body) =>
  [
    ...(body.embeds ?? []).map(({ image }) => image),
    ...ofType(body, 12).flatMap(({ items }) => items.map(({ media }) => media)),
    ...ofType(body, 13).map(({ file }) => file),
  ].flatMap((media) => media?.url.match(/^attachment:\/\/(.*)/)?.[1] ?? []);

/** Only content and text displays can ping, and a backslash does not stop them. */
function pingsOf(body) {
  const { allowed_mentions: allowed = { parse: ['everyone', 'roles', 'users'] } } = body;
  const content = [body.content, ...textsOf(body)].join('\n');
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
    // A drawn table is read by its alt text.
    ...partsOf(body).flatMap(({ content, items = [] }) => [
      read(content),
      ...items.filter(({ media }) => media.url.endsWith('/table.png')).map(({ description }) => description),
    ]),
  ];
  return { text: parts.filter(Boolean).join('\n').replaceAll('\u200b', ''), pings: pingsOf(body), ...found };
}
