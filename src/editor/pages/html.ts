import { randomBytes } from 'node:crypto';

/** Text that is known to be safe as HTML. Only `html` makes it. */
export interface Html {
  readonly markup: string;
}

type Part = string | number | false | undefined | Html | Part[];

/** A template in which every value is text, unless it came from this function. */
export function html(template: TemplateStringsArray, ...parts: Part[]): Html {
  return { markup: String.raw({ raw: template }, ...parts.map(render)) };
}

function render(part: Part): string {
  if (part === false || part === undefined) return '';
  if (Array.isArray(part)) return part.map(render).join('');
  if (typeof part === 'object') return part.markup;
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface Assets {
  /** The webview's own origin for the extension's files. */
  source: string;
  style: string;
  script: string;
}

/** It can load our style sheet and our script, and nothing else. */
export function page(title: string, body: Html, { source, style, script }: Assets): string {
  const nonce = randomBytes(16).toString('hex');
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${source}; script-src 'nonce-${nonce}'`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        <link rel="stylesheet" href="${style}" />
      </head>
      <body>
        ${body}
        <script nonce="${nonce}" src="${script}"></script>
      </body>
    </html>`.markup;
}
