import { escapeHtml } from '../platform/common/html.js';

/** Markup that is safe as it stands. Only `markup` makes it, and that escapes all other text. */
class Markup {
  constructor(readonly text: string) {}
}

export type Html = Markup;
export type Content = Html | string | number | false | null | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  return content || content === 0 ? escapeHtml(String(content)) : '';
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(''));
}

/** `true` is an attribute with no value, and `false` or `undefined` is none. */
export function attributes(values: Record<string, string | number | boolean | undefined>): Html[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? markup` ${name}` : markup` ${name}="${value}"`;
  });
}
