import { randomUUID } from 'node:crypto';
import { attributes, type Content, type Html, markup } from './html.js';
import { FORM_ID, FORM_TOKEN, type Visit } from './visit.js';
import { alert } from './layout.js';
import { wordsFor, wordsForField } from './messages.js';

export interface Field {
  name: string;
  label: string;
  type?: 'email' | 'password' | 'digits' | 'lines' | 'checkbox' | 'date' | 'number' | 'choice';
  choices?: [value: string, title: string][];
  autocomplete?: string;
  /** Until something is typed. */
  value?: string;
  /** Shows `value` after a refusal too. */
  ignoresPosted?: boolean;
  hint?: string;
  isOptional?: boolean;
  maxLength?: number;
  /** For the only field of a page. */
  takesFocus?: boolean;
  /** What the services call it, and the codes that concern it though they name no field. */
  answersFor?: string[];
}

export interface Form {
  action: string;
  button: string;
  /** For a screen reader, where several buttons have the same word. */
  buttonLabel?: string;
  tone?: 'danger' | 'plain';
  fields?: Field[];
  hidden?: Record<string, string | undefined>;
  /** Tells a password manager whose password the form is about. */
  username?: string;
  beforeButton?: Content;
  afterButton?: Content;
}

function errorOf(visit: Visit, { name, answersFor = [] }: Field): string | undefined {
  const { failure } = visit;
  if (failure === undefined) return undefined;
  const { problem } = failure;
  const isOwn = (field: string): boolean =>
    field === name || answersFor.some((own) => `${field}.`.startsWith(`${own}.`));
  const own = problem.errors?.find(({ field }) => isOwn(field));
  const isAnswering = !failure.isShown && answersFor.includes(problem.code);
  const words = own ? wordsForField(visit, own) : isAnswering ? wordsFor(visit, problem) : undefined;
  failure.isShown ||= words !== undefined;
  return words;
}

function controlOf(
  { type, autocomplete = 'off', choices = [] }: Field,
  value: string | undefined,
  shared: Html[],
): Html {
  if (type === 'checkbox') return markup`<input${shared}${attributes({ type, checked: Boolean(value) })}>`;
  if (type === 'lines') return markup`<textarea rows="4"${shared}>\n${value}</textarea>`;
  if (type === 'choice') {
    const options = choices.map(
      ([each, title]) =>
        markup`<option${attributes({ value: each, selected: each === value })}>${title}</option>`,
    );
    return markup`<select${shared}><option value="" label=" "></option>${options}</select>`;
  }
  const isVerbatim = /^(username|one-time-code)/.test(autocomplete) || type === 'email';
  // A browser's own check of type="email" refuses addresses in other scripts, which the service takes.
  const kind = attributes({
    type: type === 'password' || type === 'date' || type === 'number' ? type : 'text',
    step: type === 'number' && 'any',
    inputmode: type === 'digits' ? 'numeric' : type === 'email' && type,
    autocapitalize: isVerbatim && 'none',
    spellcheck: isVerbatim && 'false',
    value,
  });
  return markup`<input${shared}${kind}>`;
}

function renderField(visit: Visit, field: Field, id: string, isRefused: boolean): Html {
  const { name, label, type, autocomplete = 'off', hint } = field;
  const isBox = type === 'checkbox';
  const error = isRefused ? errorOf(visit, field) : undefined;
  const posted = isRefused && !field.ignoresPosted ? (visit.form.get(name) ?? (isBox ? '' : null)) : null;
  const shared = attributes({
    id,
    name,
    autocomplete: !isBox && autocomplete,
    required: !(field.isOptional ?? isBox),
    maxlength: field.maxLength,
    autofocus: error !== undefined || (field.takesFocus && visit.failure === undefined),
    'aria-invalid': error !== undefined && 'true',
    'aria-describedby': [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ') || undefined,
  });
  const control = controlOf(field, type === 'password' ? undefined : (posted ?? field.value), shared);
  return markup`<div class="field">
${isBox ? markup`<label class="choice">${control}<bdi>${label}</bdi></label>` : markup`<label for="${id}"><bdi>${label}</bdi></label>\n${control}`}
${error && markup`<p class="error" id="${id}-error">${error}</p>`}
${hint && markup`<p class="hint" id="${id}-hint">${hint}</p>`}
</div>`;
}

/** After a refusal, the reason stands beside its field, and all but passwords stay as they were typed. */
export function form(
  visit: Visit,
  { action, button, buttonLabel, tone, fields = [], hidden, username, beforeButton, afterButton }: Form,
): Html {
  const { failure } = visit;
  const isRefused = failure?.path === action;
  const inputs = fields.map((field) =>
    renderField(visit, field, `${action.replace(/.*\//, '')}-${field.name}`, isRefused),
  );
  const general =
    isRefused && !failure.isShown && fields.length > 0 && alert(wordsFor(visit, failure.problem));
  if (general) failure.isShown = true;
  const constants = Object.entries({
    ...hidden,
    [FORM_TOKEN]: visit.formToken(),
    [FORM_ID]: randomUUID(),
  }).map(([name, value]) => value && markup`<input type="hidden" name="${name}" value="${value}">`);
  return markup`<form method="post" action="${visit.href(action)}">
${general}${constants}${username && markup`<input name="username" autocomplete="username" value="${username}" hidden readonly>`}
${inputs}${beforeButton}
<div class="actions"><button${attributes({ class: tone, 'aria-label': buttonLabel })}>${button}</button>${afterButton}</div>
</form>`;
}
