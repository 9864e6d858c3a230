import { existsSync, readFileSync } from 'node:fs';
import { packageFile } from '../runtime/paths.ts';
import type { Tool } from './tools.ts';
import { TOOLS } from './tools.ts';

export interface Prompt {
  instructions: string;
  tools: Tool[];
}

const FRONT_MATTER = /^---\ntools:(.*)\n---\n/;

const pathOf = (name: string): string => packageFile('prompts', `${name}.md`);
const read = (name: string): string => readFileSync(pathOf(name), 'utf8').replaceAll('\r\n', '\n');

export function parsePrompt(name: string, text: string): Prompt {
  const [header, names = ''] = FRONT_MATTER.exec(text) ?? [];
  if (!header) throw new Error(`prompts/${name}.md must start with a "tools:" line between two "---" lines.`);
  const tools = (names.match(/\w+/g) ?? []).map((wanted) => {
    const tool = TOOLS.find((each) => each.name === wanted);
    if (!tool) throw new Error(`prompts/${name}.md lists the tool "${wanted}", which does not exist.`);
    return tool;
  });
  return { instructions: text.slice(header.length).trim(), tools };
}

/** The instructions of the call that reviews an agent's sentences. */
export const reviewPrompt = (): string => read('review').trim();

/** An agent's own prompt, or else the general one, followed by the rules that all share. */
export function loadPrompt(agent: string): Prompt {
  const name =
    /^[\w-]+$/.test(agent) && !['rules', 'review'].includes(agent) && existsSync(pathOf(agent)) ? agent : 'general';
  const { instructions, tools } = parsePrompt(name, read(name));
  return { instructions: `${instructions}\n\n${read('rules').trim()}`, tools };
}
