import type { FieldError } from '../platform/common/problem.js';
import { type FieldState, hiddenInputs, renderField } from './controls.js';
import { baselineOf, CONFLICT, editOf, postedText } from './edits.js';
import type { Field } from './field.js';
import { constantsOfForm, FORM_ID, FORM_SKIPS } from './form-token.js';
import { attributes, type Content, type Html, markup } from './html.js';
import { alert, wordsFor, wordsForField } from './messages.js';
import type { Failure, Visit } from './visit.js';

export type { Field };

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

function fieldErrorOf({ problem }: Failure, { name, answersFor = [] }: Field): FieldError | undefined {
  const isOwn = (field: string): boolean =>
    field === name || answersFor.some((own) => `${field}.`.startsWith(`${own}.`));
  return problem.errors?.find(({ field }) => isOwn(field));
}

const hasConflict = (failure: Failure, field: Field): boolean =>
  fieldErrorOf(failure, field)?.rule?.[0] === CONFLICT;

function describeConflict(visit: Visit, { value, choices = [] }: Field): string {
  if (!value) return visit.say('field.emptied_elsewhere');
  const titles = new Map(choices);
  const lines = value.split('\n').map((line) => titles.get(line) ?? line);
  return visit.say(`field.${CONFLICT}`, { value: lines.join(', ') });
}

function errorOf(visit: Visit, failure: Failure, field: Field): string | undefined {
  if (hasConflict(failure, field)) return describeConflict(visit, field);
  const own = fieldErrorOf(failure, field);
  const isNamedByLabel = visit.isInConsole && own?.field === field.name;
  if (own) return wordsForField(visit, isNamedByLabel ? { ...own, field: field.noun ?? field.label } : own);
  const { problem, isShown } = failure;
  if (isShown || !field.answersFor?.includes(problem.code)) return undefined;
  // Only beside its field may the message ask for a password.
  const wantsPassword = problem.code === 'reauthentication_required';
  return wantsPassword ? visit.say('field.password_needed') : wordsFor(visit, problem);
}

function valueOf({ form: posted }: Visit, field: Field): string | undefined {
  if (field.ignoresPosted) return field.value;
  if (field.isStored) return editOf(posted, field) ?? field.value;
  const isSent = posted.has(field.name) || field.type === 'checkbox' || field.type === 'choices';
  return isSent ? postedText(posted, field.name) : field.value;
}

/** @param refusal If it was this form that was refused. */
function stateOf(visit: Visit, field: Field, id: string, refusal: Failure | undefined): FieldState {
  const error = refusal && errorOf(visit, refusal, field);
  if (refusal && error !== undefined) refusal.isShown = true;
  const value = refusal ? valueOf(visit, field) : field.value;
  return {
    id,
    value: field.type === 'password' ? undefined : value,
    error,
    hasFocus: error !== undefined || (field.takesFocus === true && visit.failure === undefined),
  };
}

function inGroups(fields: Field[], render: (field: Field) => Html): Content {
  const runs: { title?: string; inputs: Html[] }[] = [];
  for (const field of fields) {
    if (runs.length === 0 || runs.at(-1)?.title !== field.group)
      runs.push({ title: field.group, inputs: [] });
    runs.at(-1)?.inputs.push(render(field));
  }
  return runs.map(({ title, inputs }) =>
    title ? markup`<fieldset class="group"><legend><bdi>${title}</bdi></legend>${inputs}</fieldset>` : inputs,
  );
}

function constantsOf(visit: Visit, { fields = [], hidden = {} }: Form, refusal?: Failure): Content {
  const own = Object.entries(hidden).filter(([, value]) => value);
  const secrets = fields.filter(({ type, ignoresPosted }) => type === 'password' || ignoresPosted);
  const skipped = [...own.map(([name]) => name), ...secrets.map(({ name }) => name)];
  const baselines = fields
    .filter(({ isStored }) => isStored)
    .map((field) => baselineOf(field, refusal && !hasConflict(refusal, field) ? visit.form : undefined));
  const mayHaveRun = refusal?.problem.status === 503;
  const constants = constantsOfForm(visit, mayHaveRun ? visit.filled(FORM_ID) : undefined);
  return hiddenInputs([...own, ...baselines, ...Object.entries(constants), [FORM_SKIPS, skipped.join(' ')]]);
}

/** After a refusal, the reason stands beside its field, and all but passwords stay as they were typed. */
export function form(visit: Visit, own: Form): Html {
  const { action, button, buttonLabel, tone, fields = [], username, beforeButton, afterButton } = own;
  const refusal = visit.failure?.path === action ? visit.failure : undefined;
  const inputs = inGroups(fields, (field) =>
    renderField(field, stateOf(visit, field, `${action.replace(/.*\//, '')}-${field.name}`, refusal)),
  );
  const general = refusal && !refusal.isShown && fields.length > 0 && alert(wordsFor(visit, refusal.problem));
  if (general) refusal.isShown = true;
  return markup`<form method="post" action="${visit.href(action)}">
${general}${constantsOf(visit, own, refusal)}${username && markup`<input name="username" autocomplete="username" value="${username}" hidden readonly>`}
${inputs}${beforeButton}
<div class="actions"><button${attributes({ class: tone, 'aria-label': buttonLabel })}>${button}</button>${afterButton}</div>
</form>`;
}
