import { createServer } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

export const APIS = ['responses', 'chat'];
export const FAKE_KEY = 'sk-synthetic-key';

/** A reply that calls one tool. Arguments given as a string are sent as they are. */
export const calling = (name, args = {}) => ({ calls: [[name, args]] });

const reasons = ({ model }) => !model.startsWith('gpt-4');

function schemaFault(schema, root = true) {
  if (root && schema?.type !== 'object') return 'the root must be an object';
  const banned = ['allOf', 'oneOf', 'not', 'if', 'patternProperties'].find((word) => word in schema);
  if (banned) return `${banned} is not permitted`;
  if (!schema.type && !schema.anyOf && !schema.$ref) return 'a schema must have a type';
  if ([schema.type].flat().includes('object')) {
    if (schema.additionalProperties !== false) return 'additionalProperties must be false';
    const optional = Object.keys(schema.properties ?? {}).find((name) => !schema.required?.includes(name));
    if (optional) return `${optional} must be required`;
  }
  const inner = [...Object.values(schema.properties ?? {}), ...(schema.anyOf ?? []), ...[schema.items ?? []].flat()];
  return inner.map((each) => schemaFault(each, false)).find(Boolean);
}

function toolFault({ name, strict, parameters }) {
  if (!/^[\w-]{1,64}$/.test(name ?? '')) return 'Invalid tool name';
  const fault = strict && schemaFault(parameters);
  return fault && `Invalid schema for ${name}: ${fault}`;
}

/** Each call needs exactly one answer, before anyone speaks again. */
function pairingFault(events) {
  const open = new Set();
  for (const { asks = [], answers, speaks } of [...events, { speaks: true }]) {
    if (speaks && open.size > 0) return `No tool output found for ${[...open]}`;
    if (answers !== undefined && !open.delete(answers)) return `No tool call found for ${answers}`;
    for (const id of asks) open.add(id);
  }
}

const responses = {
  read: ({ instructions, input, tools = [] }) => ({
    instructions,
    tools,
    said: input.filter((item) => item.role === 'user').map((item) => item.content),
    results: input.filter((item) => item.type === 'function_call_output').map((item) => item.output),
  }),
  fault({ input, store }, reasoningOf) {
    const kept = (id) => input.some((item) => item.id === id && (store !== false || item.encrypted_content));
    const orphan = input.find((item) => reasoningOf.has(item.id) && !kept(reasoningOf.get(item.id)));
    if (orphan) return `Item ${orphan.id} was provided without its required reasoning item`;
    return pairingFault(
      input.map((item) => ({
        asks: item.type === 'function_call' ? [item.call_id] : [],
        answers: item.type === 'function_call_output' ? item.call_id : undefined,
        speaks: item.role === 'user',
      })),
    );
  },
  reply({ text, refusal, cutOff, calls, usage }, n, body, reasoningOf) {
    const content = refusal
      ? [{ type: 'refusal', refusal }]
      : [{ type: 'output_text', text, annotations: [], logprobs: [] }];
    const items = [
      ...(refusal || text
        ? [{ type: 'message', id: `msg_${n}`, role: 'assistant', status: 'completed', content }]
        : []),
      ...calls.map(({ id, ...call }) => ({ type: 'function_call', id: `fc_${id}`, call_id: id, ...call })),
    ];
    if (reasons(body)) for (const { id } of items) reasoningOf.set(id, `rs_${n}`);
    const encrypted_content = body.include?.includes('reasoning.encrypted_content') ? `sealed-${n}` : null;
    return {
      id: `resp_${n}`,
      object: 'response',
      status: cutOff ? 'incomplete' : 'completed',
      incomplete_details: cutOff ? { reason: 'max_output_tokens' } : null,
      output: reasons(body) ? [{ type: 'reasoning', id: `rs_${n}`, summary: [], encrypted_content }, ...items] : items,
      usage: usage && { input_tokens: usage.input, output_tokens: usage.output },
    };
  },
};

const chat = {
  read: ({ messages, tools = [] }) => ({
    instructions: messages.find((each) => each.role === 'system')?.content,
    tools: tools.map((tool) => tool.function),
    said: messages.filter((each) => each.role === 'user').map((each) => each.content),
    results: messages.filter((each) => each.role === 'tool').map((each) => each.content),
  }),
  fault(body) {
    if ('tool_choice' in body) return 'tool_choice is not supported';
    if ([body, ...body.messages].some((each) => (each.tools ?? each.tool_calls)?.length === 0)) return 'Empty array';
    return pairingFault(
      body.messages.map((each) => ({
        asks: each.tool_calls?.map((call) => call.id),
        answers: each.tool_call_id,
        speaks: each.role !== 'tool',
      })),
    );
  },
  reply({ text = null, refusal = null, cutOff, calls, usage }, n) {
    const tool_calls = calls.length
      ? calls.map(({ id, ...call }) => ({ id, type: 'function', function: call }))
      : undefined;
    const finish_reason = cutOff ? 'length' : tool_calls ? 'tool_calls' : 'stop';
    return {
      id: `chatcmpl-${n}`,
      object: 'chat.completion',
      choices: [{ index: 0, finish_reason, message: { role: 'assistant', content: text, refusal, tool_calls } }],
      usage: usage && { prompt_tokens: usage.input, completion_tokens: usage.output },
    };
  },
};

/** The numbered sentences at the end of a review's request. */
export const sentencesIn = ({ said }) =>
  said
    .at(-1)
    .split('\n')
    .flatMap((line) => /^\d+\. (.*)/.exec(line)?.[1] ?? []);

/** A reviewer's reply that refuses the sentences for which `refuses` holds. */
export const refusing = (request, refuses) =>
  calling('review', { unsupported: sentencesIn(request).flatMap((text, i) => (refuses(text) ? i + 1 : [])) });

/** Whether a sentence is one of these drafts, with anything in the place of each citation. */
function isDrafted(sentence, drafts) {
  const parts = drafts.flatMap((text) =>
    text.replace(/[*`]/g, '').split(/(?<=[.!?])\s+|\n|(?<=^\{[^}]*\}) (?=[A-Z{])/),
  );
  const patternOf = (part) =>
    part
      .replace(/[.+?^$()|[\]\\]/g, '\\$&')
      .replace(/\{+.*?\}+/g, '.+')
      .replace(/[{}]/g, '\\$&');
  return (
    drafts.some((text) => text.includes(sentence)) ||
    parts.some(
      (part) => /\p{L}/u.test(part.replace(/\{.*?\}/g, '')) && new RegExp(`^${patternOf(part)}$`).test(sentence),
    )
  );
}

const ROUTES = { '/v1/responses': responses, '/v1/chat/completions': chat };

/**
 * A scripted model on loopback. Each request takes the next step of `script(...)`, and then the one set by `always`.
 * A step is a text, a function from the recorded request to a step, or an object with any of:
 * `text`, `calls: [[name, args]]`, `refusal`, `cutOff`, `usage: {input, output}` (null for none), `delayMs`, `hang`,
 * `status` with `code`, and `raw` (a whole body). A request that breaks a vendor's rule, or finds no step, gets a 400
 * and is listed in `rejections`.
 *
 * A review takes no step, and is listed in `reviews` and not in `requests`. Its reply comes from `reviewer(step)`, and by
 * default refuses just what this model did not write. Its request has `isPlanted(sentence)`.
 */
export async function fakeOpenAi(api = 'responses') {
  const steps = [];
  const requests = [];
  const rejections = [];
  const reasoningOf = new Map();
  const reviews = [];
  const drafts = [];
  let standing: unknown;
  let reviewer: unknown = (request) => refusing(request, request.isPlanted);

  async function respond(request) {
    const format = ROUTES[request.url];
    if (!format) return [404, { error: { message: 'Unknown path' } }];
    const sent = await readText(request);
    const body = JSON.parse(sent);
    const seen = { path: request.url, headers: request.headers, body, sent, ...format.read(body) };
    const isReview = seen.tools.some(({ name }) => name === 'review');
    if (isReview) reviews.push(Object.assign(seen, { isPlanted: (sentence) => !isDrafted(sentence, drafts) }));
    else requests.push(seen);
    const n = requests.length + reviews.length;
    if (!reasons(body) && body.include?.includes('reasoning.encrypted_content'))
      return [400, { error: { message: 'No encrypted content', type: 'invalid_request_error', param: 'include' } }];
    const fault = seen.tools.map(toolFault).find(Boolean) ?? format.fault(body, reasoningOf);
    const next = fault ? undefined : isReview ? reviewer : (steps.shift() ?? standing);
    if (next === undefined) {
      rejections.push(fault ?? 'The script has no more steps');
      return [400, { error: { message: rejections.at(-1), type: 'invalid_request_error' } }];
    }
    const made = typeof next === 'function' ? await next(seen) : next;
    const step = typeof made === 'string' ? { text: made } : made;
    if (!isReview) drafts.push(step.text ?? JSON.stringify(step.raw ?? ''));
    if (step.hang) return new Promise(() => {});
    if (step.delayMs) await sleep(step.delayMs);
    if (step.raw) return [200, step.raw];
    // OpenAI's errors can quote the key.
    if (step.status) return [step.status, { error: { message: `Vendor detail ${FAKE_KEY}`, code: step.code } }];
    const calls = (step.calls ?? []).map(([name, args], i) => ({
      id: `call_${n}_${i}`,
      name,
      arguments: typeof args === 'string' ? args : JSON.stringify(args),
    }));
    const usage = { input: Math.ceil(sent.length / 4), output: 20 };
    return [200, format.reply({ usage, ...step, calls }, n, body, reasoningOf)];
  }

  const server = createServer(async (request, response) => {
    const [status, body] = await respond(request);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    env: { OPENAI_BASE_URL: `http://127.0.0.1:${server.address().port}/v1`, OPENAI_API_KEY: FAKE_KEY, OPENAI_API: api },
    requests,
    reviews,
    rejections,
    reviewer(step) {
      reviewer = step;
    },
    script: (...more) => void steps.push(...more),
    always(step) {
      standing = step;
    },
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
