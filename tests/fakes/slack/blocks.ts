/** A call that Slack turns down. A breach is the bot's fault; other refusals are facts of life. */
export class Refusal extends Error {
  code: string;
  breach?: string;

  constructor(code: string, breach?: string) {
    super(breach ?? code);
    this.code = code;
    this.breach = breach;
  }
}

export const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const unescaped = (text) => text.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');

export const ADDRESS = /\bhttps?:\/\/[^\s<>]+|\b[a-z][a-z0-9-]*\.[a-z]+\b/gi;

function need(holds, what, code = 'invalid_blocks') {
  if (!holds) throw new Refusal(code, what);
}

const sized = (text, most, what) =>
  need(typeof text === 'string' && text.length > 0 && text.length <= most, `${what} must have 1 to ${most} characters`);

const counted = (list, most, what) =>
  need(Array.isArray(list) && list.length > 0 && list.length <= most, `there must be 1 to ${most} ${what}`);

const unique = (ids, what) => need(new Set(ids).size === ids.length, `${what} must be unique`);

/** Checks a message against Slack's limits, and reads it as Slack would show it. */
export function readMessage({ text = '', blocks = [] }, isView = false) {
  const seen = { lines: [], buttons: [], options: [], table: false, pings: [], links: [], styled: [], file: undefined };

  function mrkdwn(source, verbatim) {
    for (const [, target] of source.matchAll(/<([^<>|]+)[^<>]*>/g)) {
      if (/^[@!]/.test(target)) seen.pings.push(target.replace(/^(@|!subteam\^|!)/, ''));
      else seen.links.push(target);
    }
    const rest = source.replace(/<[^<>]*>/g, '');
    seen.styled.push(...(rest.match(/([*_~`])[^\n]+?\1/g) ?? []));
    if (!verbatim) {
      seen.pings.push(...(rest.match(/(?<=@)(?:here|channel|everyone)\b/g) ?? []));
      seen.links.push(...(rest.match(ADDRESS) ?? []));
    }
    return unescaped(source);
  }

  function words(object, most, what, plainOnly = false) {
    need(object?.type === 'plain_text' || (object?.type === 'mrkdwn' && !plainOnly), `${what} has the wrong type`);
    sized(object.text, most, what);
    return object.type === 'mrkdwn' ? mrkdwn(object.text, object.verbatim) : object.text;
  }

  function inline(element) {
    if (element.type === 'text') sized(element.text, 12_000, 'rich text');
    else if (element.type === 'link') seen.links.push(element.url);
    else {
      const target = element.usergroup_id ?? element.user_id ?? element.range;
      need(target, `unknown rich text element ${element.type}`);
      seen.pings.push(target);
      return `@${target}`;
    }
    return element.text ?? element.url;
  }

  const readers = {
    divider: () => [],
    header: (block) => [words(block.text, 150, 'a header', true)],
    section(block) {
      if (block.fields || !block.text) counted(block.fields, 10, 'fields');
      return [
        ...(block.text ? [words(block.text, 3000, 'a section')] : []),
        ...(block.fields ?? []).map((field) => words(field, 2000, 'a field')),
      ];
    },
    context({ elements }) {
      counted(elements, 10, 'context elements');
      return elements.map((element) => words(element, 3000, 'a context'));
    },
    rich_text: ({ elements }) =>
      elements.map((part) => {
        counted(part.elements, 1000, 'rich text elements');
        return part.elements.map(inline).join('');
      }),
    image(block) {
      sized(block.alt_text, 2000, 'alt text');
      need(/^F[A-Z0-9]{8,}$/.test(block.slack_file?.id), 'an image needs a file id');
      seen.file = block.slack_file.id;
      return [];
    },
    table({ rows, column_settings = [] }) {
      need(!seen.table, 'a message can hold only one table');
      seen.table = true;
      counted(rows, 100, 'table rows');
      need(column_settings.length <= 20, 'there must be at most 20 column settings');
      return rows.map((cells) => {
        counted(cells, 20, 'cells');
        need(cells.length === rows[0].length, 'every row must have the same number of cells');
        for (const { text } of cells) sized(text, 2000, 'a cell');
        return cells.map(({ text }) => text).join(' ');
      });
    },
    actions({ elements }) {
      counted(elements, 25, 'buttons');
      unique(
        elements.map(({ action_id }) => action_id),
        'action ids',
      );
      for (const { options, placeholder, action_id } of elements.filter(({ type }) => type === 'static_select')) {
        words(placeholder, 150, 'a placeholder', true);
        counted(options, 100, 'options');
        unique(
          options.map(({ value }) => value),
          'option values',
        );
        for (const { text: label, value, description } of options) {
          sized(value, 150, 'an option value');
          if (description) words(description, 75, 'an option description', true);
          seen.options.push({ label: words(label, 75, 'an option label', true), value, action_id });
        }
      }
      for (const { text: label, value, action_id } of elements.filter(({ type }) => type === 'button')) {
        sized(value, 2000, 'a button value');
        sized(action_id, 255, 'an action id');
        seen.buttons.push({ label: words(label, 75, 'a button label', true), value, action_id });
      }
      return [];
    },
  };

  need(text || blocks.length > 0, 'a message needs text or blocks', 'no_text');
  need(text.length <= 4000, 'text must have at most 4000 characters', 'msg_too_long');
  need(blocks.length <= (isView ? 100 : 50), 'there are too many blocks');
  need(
    isView || JSON.stringify(blocks).length <= 13_000,
    'blocks must total at most 13000 characters',
    'msg_blocks_too_long',
  );
  unique(
    blocks.flatMap(({ block_id }) => block_id ?? []),
    'block ids',
  );
  const fallback = mrkdwn(text, false);
  for (const block of blocks) {
    need(Object.hasOwn(readers, block.type), `unknown block ${block.type}`);
    if (block.block_id !== undefined) sized(block.block_id, 255, 'a block id');
    seen.lines.push(...readers[block.type](block));
  }
  const { lines, pings, ...rest } = seen;
  return { ...rest, pings: [...new Set(pings)], text: blocks.length > 0 ? lines.join('\n') : fallback };
}
