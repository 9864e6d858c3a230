import type { ToolCall } from '../model.ts';

type NamedCall = Omit<ToolCall, 'id'>;

/** What servers' templates put around a call, and leave in the text when they fail to parse it. */
const WRAPPING =
  /<\/?(?:tool_calls?|function_call|tool)>|\[TOOL_CALLS\]|<\|python_tag\|>|```(?:json|tool_code|tool_call)?/g;
const TAGGED = /<function=(\w+)>([\s\S]*?)<\/function>/g;
const PARAMETER = /<parameter=(\w+)>\s*([\s\S]*?)\s*<\/parameter>/g;
/** A line such as `score({"symbol": "AAPL"})`, `score[ARGS]{...}` or `score(symbol="AAPL")`. */
const WRITTEN = /^\s*\[?(\w+)(?:\((.*)\)|(?:\[ARGS\])?\s*(\{.*\}))\]?\s*$/gm;
const KEYWORD = /(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\[[^\]]*\]|[^,]+))/g;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The outermost `{...}` parts of a text. */
function objectsIn(text: string): string[] {
  const objects: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"|[{}]/g)) {
    if (token === '{' && depth++ === 0) start = index;
    else if (token === '}' && depth > 0 && --depth === 0) objects.push(text.slice(start, index + 1));
  }
  return objects;
}

function fromObject(text: string): NamedCall[] {
  const value = (parsed(text) ?? {}) as Record<string, unknown>;
  const call = (typeof value.function === 'object' && value.function ? value.function : value) as Record<
    string,
    unknown
  >;
  const [name, given] = [call.name ?? call.tool, call.arguments ?? call.parameters ?? call.args ?? {}];
  return typeof name === 'string'
    ? [{ name, arguments: typeof given === 'string' ? given : JSON.stringify(given) }]
    : [];
}

function argumentsIn(text: string, pair: RegExp): string {
  if (parsed(text)) return text.trim();
  return JSON.stringify(
    Object.fromEntries(
      [...text.matchAll(pair)].map(([, name, ...values]) => [name, values.find((each) => each !== undefined)]),
    ),
  );
}

/** The calls that a small model wrote into its text. Only the names in `tools` count. */
export function callsWrittenIn(text: string, tools: readonly string[]): NamedCall[] {
  const bare = text.replace(WRAPPING, '\n');
  const readings = [
    [...bare.matchAll(TAGGED)].map(([, name = '', body = '']) => ({ name, arguments: argumentsIn(body, PARAMETER) })),
    [...bare.matchAll(WRITTEN)].map(([, name = '', list, object]) => ({
      name,
      arguments: argumentsIn(list ?? object ?? '', KEYWORD),
    })),
    objectsIn(bare).flatMap(fromObject),
  ];
  return (
    readings.map((calls) => calls.filter(({ name }) => tools.includes(name))).find((calls) => calls.length > 0) ?? []
  );
}

/** Whether a text holds what is left of a tool call, which no user should see. */
export const looksLikeCall = (text: string): boolean =>
  /<\/?(?:tool_call|function)|\[TOOL_CALLS\]|"(?:name|arguments)"\s*:/.test(text);
