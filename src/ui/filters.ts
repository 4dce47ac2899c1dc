// The forms that narrow a list. They only read, so they are sent by GET, and the page's URL can be passed on.

import { attributes, type Content, type Html, markup } from './html.js';
import { sentence } from './messages.js';
import { buttonLink } from './parts.js';
import type { Visit } from './visit.js';

export interface Filter {
  name: string;
  label: string;
  hint?: string;
  choices?: [value: string, title: string][];
  isDay?: boolean;
}

interface FilterForm {
  action: string;
  button: string;
  filters: Filter[];
  /** These are folded away until one is used. */
  further?: Filter[];
  afterButton?: Content;
}

/** Those that are filled in. */
export function filtersIn(visit: Visit, filters: Filter[]): NodeJS.Dict<string> {
  return Object.fromEntries(filters.map(({ name }) => [name, visit.optional(name)?.trim() || undefined]));
}

function controlOf(visit: Visit, { name, label, hint, choices, isDay }: Filter): Html {
  const [id, value] = [`filter-${name}`, visit.optional(name)];
  const error = visit.failure?.problem.errors?.find(({ field }) => field === name);
  if (error && visit.failure) visit.failure.isShown = true;
  const shared = attributes({
    id,
    name,
    'aria-invalid': error && 'true',
    'aria-describedby': error && `${id}-error`,
  });
  const options = choices?.map(
    ([each, title]) =>
      markup`<option${attributes({ value: each, selected: each === value })}>${title}</option>`,
  );
  const control = options
    ? markup`<select${shared}><option value="">Any</option>${options}</select>`
    : markup`<input${shared}${attributes({ type: isDay ? 'date' : 'search', value, placeholder: hint })} autocapitalize="none" spellcheck="false">`;
  return markup`<div class="field"><label for="${id}">${label}</label>${control}
${error && markup`<p class="error" id="${id}-error">${sentence(`This ${error.reason}`)}</p>`}</div>`;
}

export function filterForm(
  visit: Visit,
  { action, button, filters, further = [], afterButton }: FilterForm,
): Html {
  const controlsOf = (some: Filter[]): Html[] => some.map((filter) => controlOf(visit, filter));
  const open = further.some(({ name }) => visit.optional(name) !== undefined);
  const folded =
    further.length > 0 &&
    markup`<details${attributes({ open })}><summary>More filters</summary><div class="filters">${controlsOf(further)}</div></details>`;
  return markup`<form role="search" action="${visit.href(action)}">
<div class="filters">${controlsOf(filters)}<div class="buttons"><button>${button}</button>${afterButton}</div></div>
${folded}
</form>`;
}

/** Leaves out the links that lead nowhere. */
export function pager(...links: [href: string | null | undefined, words: string][]): Content {
  const buttons = links.flatMap(([href, words]) => (href ? [buttonLink(href, words)] : []));
  return buttons.length > 0 && markup`<nav class="pager">${buttons}</nav>`;
}
