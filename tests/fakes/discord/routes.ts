// Discord's REST routes. A handler returns the reply's JSON, or nothing for 204, or throws a Refusal.
import { filesShown } from './reader.ts';
import { choiceBreaches, commandBreaches, messageBreaches } from './rules.ts';
import { APPLICATION, wireMessage } from './world.ts';

export class Refusal extends Error {
  status: number;
  code: number;
  /** Whether the bot broke a rule, as opposed to meeting bad luck. */
  breach: boolean;

  constructor(status, code, message, breach = false) {
    super(message);
    this.status = status;
    this.code = code;
    this.breach = breach;
  }
}

const ACKNOWLEDGE_MS = 3000;
const TOKEN_MS = 15 * 60_000;
const NONCE_MS = 3 * 60_000;
/** The responses that each type of interaction allows. */
const RESPONSES = { 2: [4, 5], 3: [4, 5, 6, 7], 4: [8] };

function refuseIf(breaches) {
  if (breaches.length > 0) throw new Refusal(400, 50035, `Invalid Form Body: ${breaches.join('; ')}`, true);
}

/** Discord does not echo a field that is false or empty. */
const echoed = (value) =>
  JSON.parse(JSON.stringify(value, (_, each) => (each === false || each?.length === 0 ? undefined : each)));

/** `state` holds `events`, `messages` and `nonces` by id, the bot's own `posts`, and the clock. */
export function routesOf(world, state, gatewayUrl) {
  function write(message, { body, files }) {
    const next = { ...message.body, allowed_mentions: undefined, nonce: undefined, ...body };
    refuseIf(messageBreaches(next, files));
    const { name } = message.channel;
    if (files.length > 0 && (world.forbidden.has(name) || world.noUploads.has(name)))
      throw new Refusal(403, 50013, 'Missing Permissions');
    // A list of attachments drops the files that it leaves out.
    const stays = ({ id }) => !body.attachments || body.attachments.some((each) => each.id === id);
    const kept = [...message.files.filter(stays), ...files.map((file) => ({ ...file, id: world.nextId() }))];
    const images = filesShown(next);
    refuseIf(images.filter((image) => !kept.some((file) => file.name === image)).map((each) => `no file ${each}`));
    Object.assign(message, { body: next, files: kept });
    message.versions.push(next);
    return wireMessage(message);
  }

  function create(channel, event, ephemeral, request?) {
    const message = { id: world.nextId(), channel, ephemeral, user: event?.user, files: [], versions: [] };
    if (request) write(message, request);
    state.keep(state.messages, message.id, message);
    if (event) event.messages.push(message);
    else state.keep(state.posts, message.id, message);
    return message;
  }

  function callback(request, id, token) {
    const event = state.events.get(id);
    const { type, data = {} } = request.body;
    if (!event || event.token !== token) throw new Refusal(404, 10062, 'Unknown interaction', true);
    if (state.failAcknowledgement) {
      state.failAcknowledgement = false;
      throw new Refusal(404, 10062, 'Unknown interaction');
    }
    // Bots that were each sent the event cannot know of one another, so each may try once.
    const repeated = ++event.attempts > event.receivers;
    if (event.acknowledged) throw new Refusal(400, 40060, 'Interaction has already been acknowledged', repeated);
    if (state.now() - event.at > ACKNOWLEDGE_MS) throw new Refusal(404, 10062, 'Unknown interaction: too late', true);
    refuseIf(RESPONSES[event.type].includes(type) ? [] : [`response ${type} to interaction ${event.type}`]);
    const content = { body: data, files: request.files };
    if (type === 8) {
      refuseIf(choiceBreaches(data.choices));
      event.choices = data.choices;
    } else if (type === 4 || type === 5) {
      event.original = create(event.channel, event, Boolean(data.flags & 64), type === 4 ? content : undefined);
    } else {
      if (type === 7) write(event.pressed, content);
      event.original = event.pressed;
      event.messages.push(event.pressed);
    }
    event.acknowledged = true;
  }

  function eventOf(application, token) {
    const event = state.events.get(token.replace('token-', ''));
    if (application !== APPLICATION || !event?.acknowledged) throw new Refusal(404, 10015, 'Unknown Webhook', true);
    if (state.now() - event.at > TOKEN_MS) throw new Refusal(401, 50027, 'Invalid Webhook Token');
    return event;
  }

  function standing(message) {
    if (!message || message.deleted) throw new Refusal(404, 10008, 'Unknown Message');
    return message;
  }

  function followUp(request, application, token) {
    const event = eventOf(application, token);
    const { original } = event;
    // It takes the place of a placeholder that is still loading, and its own flags are ignored.
    if (!original.body && !original.deleted) return write(original, request);
    return wireMessage(create(event.channel, event, Boolean(request.body.flags & 64), request));
  }

  function writable(id) {
    const channel = world.channels.get(id);
    if (!channel) throw new Refusal(404, 10003, 'Unknown Channel');
    if (channel.guild_id && !world.guilds.has(channel.guild_id)) throw new Refusal(403, 50001, 'Missing Access');
    if (world.forbidden.has(channel.name)) throw new Refusal(403, 50013, 'Missing Permissions');
    if (world.closedDms.has(channel.recipient))
      throw new Refusal(403, world.closedDmCode, 'Cannot send messages to this user');
    return channel;
  }

  function send(request, id) {
    const channel = writable(id);
    const { nonce, enforce_nonce, message_reference } = request.body;
    const earlier = enforce_nonce && state.nonces.get(nonce);
    if (earlier && state.now() - earlier.at < NONCE_MS) return wireMessage(earlier.message);
    // Nothing else ties a direct message to its cause than a nonce that starts with the event's id.
    const event = state.events.get(message_reference?.message_id ?? nonce?.split(':')[0]);
    const message = create(channel, event, false, request);
    if (nonce) state.keep(state.nonces, nonce, { message, at: state.now() });
    return wireMessage(message);
  }

  function register({ body }) {
    refuseIf(commandBreaches(body));
    const unsupported = body
      .flatMap(({ integration_types = [] }) => integration_types)
      .filter((type) => !world.application.integration_types_config[type]);
    refuseIf(unsupported.map((type) => `the application has no integration type ${type}`));
    world.commands = body
      .map((command) => ({
        description: '',
        ...echoed(command),
        id: world.nextId(),
        application_id: APPLICATION,
        nsfw: false,
      }))
      .sort((a, b) => a.type - b.type || a.name.localeCompare(b.name));
    return world.commands;
  }

  function member(_, guild, user) {
    const found = world.members.get(`${guild} ${user}`);
    if (!found) throw new Refusal(404, 10007, 'Unknown Member');
    return found;
  }

  const original = '/webhooks/{webhook_id}/{webhook_token}/messages/@original';
  // Paths are written as in Discord's OpenAPI description.
  return {
    'POST /interactions/{interaction_id}/{interaction_token}/callback': callback,
    [`PATCH ${original}`]: (request, ...ids) => write(standing(eventOf(...ids).original), request),
    [`DELETE ${original}`]: (_, ...ids) => {
      standing(eventOf(...ids).original).deleted = true;
    },
    'POST /webhooks/{webhook_id}/{webhook_token}': followUp,
    'POST /channels/{channel_id}/messages': send,
    'PATCH /channels/{channel_id}/messages/{message_id}': (request, _, id) =>
      write(standing(state.messages.get(id)), request),
    'POST /channels/{channel_id}/typing': (_, id) => void writable(id),
    'POST /users/@me/channels': ({ body }) => world.wireChannel(world.dmChannel(body.recipient_id)),
    'GET /users/@me/guilds': () =>
      [...world.guilds.values()].map((guild) => ({ permissions: world.botPermissions(), ...guild })),
    'GET /guilds/{guild_id}/members/{user_id}': member,
    'GET /applications/@me': () => world.application,
    'GET /applications/{application_id}/commands': () => world.commands,
    'PUT /applications/{application_id}/commands': register,
    'GET /gateway/bot': () => ({
      url: gatewayUrl,
      shards: world.shards,
      session_start_limit: { total: 1000, remaining: world.loginsLeft, reset_after: 86_400_000, max_concurrency: 16 },
    }),
  };
}
