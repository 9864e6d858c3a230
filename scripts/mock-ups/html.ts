export const escaped = (text: string): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

export const div = (className: string, inner: string): string => `<div class="${className}">${inner}</div>`;

export const image = (png: Buffer): string => `<img src="data:image/png;base64,${png.toString('base64')}">`;

export const select = (placeholder: string): string => div('select', `<span>${escaped(placeholder)}</span><i></i>`);

export const button = (label: string, danger: boolean): string =>
  div(danger ? 'button danger' : 'button', escaped(label));

export const message = (body: string): string =>
  div('message', div('avatar', 'A+') + div('body', div('author', '<b>Aplus</b> <small>APP</small>') + body));
