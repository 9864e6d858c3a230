import { type APIComponentInContainer, type APIMessageTopLevelComponent, ButtonStyle, ComponentType } from 'discord.js';
import { createLog } from '../../src/runtime/log.ts';
import { type Payload, pageWriter } from '../../src/surfaces/discord/page-writer.ts';
import type { Answered } from './calls.ts';
import { button, div, escaped, image, message, select } from './html.ts';

/** The markup that the renderer writes: escapes, command mentions, bold and code. */
const MARKUP = /\\(.)|<\/([\w -]+):\d+>|\*\*((?:\\.|[^\\])+?)\*\*|`([^`]+)`|([&<>])/g;

const inline = (text: string): string =>
  text.replace(MARKUP, (_, literal, command, bold, code, mark) => {
    if (command) return `<a>/${command}</a>`;
    if (bold) return `<b>${inline(bold)}</b>`;
    return code ? `<code>${escaped(code)}</code>` : escaped(literal ?? mark);
  });

function lineHtml(line: string): string {
  if (line.startsWith('### ')) return div('title', inline(line.slice(4)));
  return line.startsWith('-# ') ? div('small', inline(line.slice(3))) : div('line', inline(line) || '&nbsp;');
}

function componentHtml(
  component: APIMessageTopLevelComponent | APIComponentInContainer,
  files: Payload['files'],
): string {
  switch (component.type) {
    case ComponentType.Container: {
      const accent = (component.accent_color ?? 0).toString(16).padStart(6, '0');
      const inner = component.components.map((each) => componentHtml(each, files)).join('');
      return `<div class="container" style="border-left-color:#${accent}">${inner}</div>`;
    }
    case ComponentType.TextDisplay:
      return div('text', component.content.split('\n').map(lineHtml).join(''));
    case ComponentType.MediaGallery:
      return component.items
        .map(({ media }) => image(files?.find(({ name }) => media.url === `attachment://${name}`)?.data as Buffer))
        .join('');
    case ComponentType.File:
      return div('select', escaped(component.file.url.replace('attachment://', '')));
    case ComponentType.ActionRow: {
      const controls = component.components.map((each) =>
        each.type === ComponentType.Button
          ? button(('label' in each && each.label) || '', each.style === ButtonStyle.Danger)
          : select(each.placeholder ?? ''),
      );
      return div('controls', controls.join(''));
    }
    default:
      throw new Error(`The mock-up cannot draw Discord's component of type ${component.type}.`);
  }
}

export async function discordHtml({ page }: Answered): Promise<string> {
  let html = '';
  const write = async ({ body, files }: Payload): Promise<void> => {
    html = body.components.map((each) => componentHtml(each, files)).join('');
  };
  const goesOnAfter = (): boolean => false;
  await pageWriter(write, { log: createLog('warn', []), mayUpload: true, commandIds: () => '1', goesOnAfter })(page);
  return message(html);
}
