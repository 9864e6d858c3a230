import type { types } from '@slack/bolt';
import { renderPage } from '../../src/surfaces/slack/render.ts';
import type { Answered } from './calls.ts';
import { button, div, escaped, image, message, select } from './html.ts';

function runHtml(run: types.RichTextElement): string {
  if (run.type !== 'text') return `<a>@${run.type}</a>`;
  const tag = run.style?.code ? 'code' : run.style?.bold ? 'b' : 'span';
  return `<${tag}>${escaped(run.text)}</${tag}>`;
}

function tableHtml({ rows, column_settings: settings = [] }: types.TableBlock): string {
  const cells = (row: (typeof rows)[number]): string[] =>
    row.map((cell, i) => {
      const style = `text-align:${settings[i]?.align ?? 'left'};white-space:${settings[i]?.is_wrapped ? 'normal' : 'nowrap'}`;
      return `<td style="${style}">${escaped('text' in cell ? cell.text : '')}</td>`;
    });
  return div('table', `<table>${rows.map((row) => `<tr>${cells(row).join('')}</tr>`).join('')}</table>`);
}

function controlHtml(element: types.ActionsBlockElement): string {
  if (element.type === 'button') return button(element.text.text, element.style === 'danger');
  return select(('placeholder' in element && element.placeholder?.text) || '');
}

function blockHtml(block: types.KnownBlock, png: Buffer | undefined): string {
  switch (block.type) {
    case 'header':
      return div('title', escaped(block.text.text));
    case 'rich_text':
      return div(
        'line',
        block.elements
          .flatMap((each) => (each.type === 'rich_text_section' ? each.elements.map(runHtml) : []))
          .join(''),
      );
    case 'context':
      return div('small', block.elements.map((each) => ('text' in each ? escaped(each.text) : '')).join(' '));
    case 'image':
      return image(png as Buffer);
    case 'table':
      return tableHtml(block);
    case 'actions':
      return div('controls', block.elements.map(controlHtml).join(''));
    default:
      throw new Error(`The mock-up cannot draw Slack's ${block.type} block.`);
  }
}

export async function slackHtml({ page }: Answered): Promise<string> {
  const { blocks } = renderPage(page, { file: page.picture && 'F1' });
  return message(div('blocks', blocks.map((block) => blockHtml(block, page.picture?.png)).join('')));
}
