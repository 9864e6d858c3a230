// Discord's rules for what a bot sends. Each function lists the breaches that it finds.
import { buttonsOf, partsOf, textsOf } from './reader.ts';

const COMPONENTS_V2 = 1 << 15;

const size = (text) => text?.length ?? 0;
const broken = (checks) => checks.flatMap(([holds, breach]) => (holds ? [] : [breach]));
const within = (what, length, least, most) => [
  length >= least && length <= most,
  `${what} is ${length}, not ${least} to ${most}`,
];
const distinct = (what, values) => [new Set(values).size === values.length, `${what} repeat`];

function embedTexts({ title, description, footer, author, fields = [] }) {
  return [title, description, footer?.text, author?.name, ...fields.flatMap(({ name, value }) => [name, value])];
}

function componentChecks({ type, content, items, options, placeholder, custom_id, components }) {
  if (type === 10) return [within('a text display', size(content?.trim()), 1, 4000)];
  if (type === 12)
    return [
      within('gallery items', items.length, 1, 10),
      ...items.map(({ description }) => within('alt text', size(description), 0, 1024)),
    ];
  if (type === 1)
    return [within('controls in a row', components.length, 1, components.some((each) => each.type === 3) ? 1 : 5)];
  if (type !== 3) return [];
  return [
    within('custom_id', size(custom_id), 1, 100),
    within('placeholder', size(placeholder), 0, 150),
    within('options', options.length, 1, 25),
    distinct(
      'option values',
      options.map(({ value }) => value),
    ),
    ...options.flatMap(({ label, value, description }) => [
      within('option label', size(label?.trim()), 1, 100),
      within('option value', size(value), 1, 100),
      within('option description', size(description), 0, 100),
    ]),
  ];
}

export function messageBreaches(body, files = []) {
  const { embeds = [], components = [], attachments = [] } = body;
  const [buttons, parts] = [buttonsOf(body), partsOf(body)];
  const v2 = Boolean(body.flags & COMPONENTS_V2);
  return broken([
    [body.allowed_mentions !== undefined, 'allowed_mentions is missing'],
    [size(body.content?.trim()) + embeds.length + files.length + (v2 ? parts.length : 0) > 0, 'the message is empty'],
    [!v2 || size(body.content) + embeds.length === 0, 'Components V2 cannot go with content or embeds'],
    [v2 || components.every(({ type }) => type === 1), 'layout components need the Components V2 flag'],
    within('components', parts.length, 0, 40),
    within('component text', textsOf(body).join('').length, 0, 4000),
    ...parts.flatMap(componentChecks),
    within('content', size(body.content), 0, 2000),
    within('nonce', size(body.nonce), 0, 25),
    within('embeds', embeds.length, 0, 10),
    within('embed text', embeds.flatMap(embedTexts).join('').length, 0, 6000),
    ...embeds.flatMap((embed) => [
      [embedTexts(embed).join('').trim() !== '' || embed.image, 'an embed is empty'],
      within('title', size(embed.title), 0, 256),
      within('description', size(embed.description), 0, 4096),
      within('footer', size(embed.footer?.text), embed.footer ? 1 : 0, 2048),
      within('author', size(embed.author?.name), 0, 256),
      within('fields', size(embed.fields), 0, 25),
      ...(embed.fields ?? []).flatMap(({ name, value }) => [
        within('field name', size(name), 1, 256),
        within('field value', size(value), 1, 1024),
      ]),
    ]),
    within('rows', components.length, 0, v2 ? 40 : 5),
    ...buttons.flatMap(({ label, custom_id }) => [
      within('label', size(label?.trim()), 1, 80),
      within('custom_id', size(custom_id), 1, 100),
    ]),
    distinct(
      'custom_ids',
      parts.flatMap(({ custom_id }) => custom_id ?? []),
    ),
    ...files.map(({ data }) => within('file size', data.length, 1, 10 * 1024 * 1024)),
    ...attachments.map(({ description }) => within('alt text', size(description), 0, 1024)),
    [!/\\ud[89a-f]/.test(JSON.stringify(body).replaceAll('\\\\', '')), 'text holds half a surrogate pair'],
  ]);
}

export function choiceBreaches(choices) {
  return broken([
    within('choices', choices.length, 0, 25),
    ...choices.flatMap(({ name, value }) => [
      within('choice name', size(name), 1, 100),
      within('choice value', size(String(value)), 1, 100),
    ]),
  ]);
}

function definitionBreaches({ name, description, options = [], choices = [], autocomplete }) {
  const subcommands = options.filter(({ type }) => type === 1).length;
  return [
    ...broken([
      [/^[-_\p{L}\p{N}]{1,32}$/u.test(name) && name === name.toLowerCase(), `${name} is not a valid name`],
      within(`the description of ${name}`, size(description), 1, 100),
      within(`the options of ${name}`, options.length, 0, 25),
      distinct(
        `the options of ${name}`,
        options.map((option) => option.name),
      ),
      [
        options.every(({ required }, i) => !required || i === 0 || options[i - 1].required),
        `${name} has a required option after an optional one`,
      ],
      [subcommands === 0 || subcommands === options.length, `${name} mixes subcommands and options`],
      [!autocomplete || choices.length === 0, `${name} has both choices and autocomplete`],
    ]),
    ...choiceBreaches(choices),
    ...options.flatMap(definitionBreaches),
  ];
}

const menuItemBreaches = ({ name, description, options }) =>
  broken([
    within('the name of a menu item', size(name), 1, 32),
    [!description && !options, `${name} must be a name alone`],
  ]);

const definitionText = ({ name, description = '', value = '', options = [], choices = [] }) =>
  name + description + value + [...options, ...choices].map(definitionText).join('');

export function commandBreaches(commands) {
  return [
    ...broken([
      within('commands', commands.length, 0, 100),
      distinct(
        'commands',
        commands.map(({ name }) => name),
      ),
      ...commands.map((command) => within(`the text of ${command.name}`, definitionText(command).length, 1, 8000)),
    ]),
    ...commands.flatMap((command) => (command.type === 3 ? menuItemBreaches(command) : definitionBreaches(command))),
  ];
}

const TYPED = {
  3: String,
  4: (value) => (/^-?\d+$/.test(value) ? Number(value) : undefined),
  5: (value) => ({ true: true, false: false })[value],
  11: (value) => (/^\d+$/.test(value) ? String(value) : undefined),
  8: (value) => (/^\d+$/.test(value) ? String(value) : undefined),
};

/** An interaction's data. Like Discord's own client, it throws on anything that the registered command does not take. */
export function commandData(commands, path, values, focused?) {
  const [name, action] = path.split(' ');
  const command = commands.find((each) => each.name === name);
  const leaf = action ? command?.options?.find((each) => each.type === 1 && each.name === action) : command;
  if (!leaf || leaf.options?.[0]?.type === 1) throw new Error(`/${path} is not registered.`);
  const missing = leaf.options?.find((each) => each.required && !(each.name in values));
  if (missing && !focused) throw new Error(`/${path} requires ${missing.name}.`);
  const options = Object.entries(values).map(([key, given]) => {
    const option = leaf.options?.find((each) => each.name === key);
    if (!option) throw new Error(`/${path} has no registered option ${key}.`);
    const value = TYPED[option.type](given);
    if (value === undefined || size(value) > 6000 || option.choices?.every((choice) => choice.value !== value))
      throw new Error(`${key} of /${path} does not take that value.`);
    if (key === focused && !option.autocomplete) throw new Error(`${key} of /${path} has no autocomplete.`);
    return { name: key, type: option.type, value, ...(key === focused && { focused: true }) };
  });
  return { id: command.id, name, type: 1, options: action ? [{ name: action, type: 1, options }] : options };
}
