import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { UserRecord } from '../user-record.js';
import { JsonText, mergeJson, splitJsonObject } from '../../../platform/common/json-text.js';
import { type Html, markup } from '../../../ui/html.js';
import type { Visit } from '../../../ui/visit.js';
import { jsonOf, objectOf, textOf, valueAt, withPlainBreaks } from './field-values.js';
import { type Field, form } from '../../../ui/form.js';
import type { SchemaField } from '../schema-fields.js';

// A form could not send these back as they are.
const UNTYPEABLE = /[^\P{Cc}\t\r\n]|\p{Surrogate}/u;

// More would make the form larger than a request may be.
const MAX_FIELDS = 100;

const INPUTS: Record<SchemaField['kind'], Field['type']> = {
  text: undefined,
  lines: 'lines',
  list: 'lines',
  json: 'lines',
  email: 'email',
  date: 'date',
  number: 'number',
  boolean: 'checkbox',
  choice: 'choice',
};

const nameOf = ({ path }: SchemaField): string =>
  hash('sha256', path.map((step) => JSON.stringify(step)).join(), 'hex').slice(0, 16);
/** Goes with each field, to tell what the user changed from what was changed elsewhere. */
const digestOf = (text: string): string => hash('sha256', withPlainBreaks(text), 'base64url').slice(0, 8);

/** What the user typed in a field, if it is not what the form had there. A box that is not ticked is not sent. */
function editOf({ form: posted }: Visit, field: SchemaField): string | undefined {
  const was = posted.get(`was-${nameOf(field)}`);
  const typed = posted.get(nameOf(field)) ?? (field.kind === 'boolean' && was !== null ? '' : null);
  return typed === null || digestOf(typed) === was ? undefined : withPlainBreaks(typed);
}

function hintOf(visit: Visit, { kind, description, choices }: SchemaField): string | undefined {
  if (kind !== 'list') return description;
  const allowed = choices?.map(([json]) => String(JSON.parse(json))).join(', ');
  const usual = description ?? visit.say('profile.one_a_line');
  return allowed ? `${usual} ${visit.say('profile.allowed', { allowed })}` : usual;
}

function inputOf(visit: Visit, field: SchemaField, value: string): Field {
  const { path, kind, choices, isRequired } = field;
  const own = path.at(-1) ?? '';
  const isName = path.join() === 'name';
  const fallback = isName
    ? visit.say('profile.name')
    : own.charAt(0).toUpperCase() + own.slice(1) || visit.say('profile.unnamed');
  // A field of these types would drop a stored value that does not fit.
  const isOdd =
    (kind === 'number' && !/^[\d.e+-]*$/i.test(value)) ||
    (kind === 'date' && !/^(\d{4}-\d\d-\d\d)?$/.test(value));
  return {
    name: nameOf(field),
    label: field.title ?? fallback,
    hint: hintOf(visit, field),
    type: /[\r\n]/.test(value) ? 'lines' : isOdd ? undefined : INPUTS[kind],
    choices:
      value === '' || choices?.some(([json]) => json === value)
        ? choices
        : [...(choices ?? []), [value, value]],
    autocomplete: isName ? own : undefined,
    value,
    // A required boolean may be false, unless the schema allows only true.
    isOptional: !isRequired || kind === 'list' || (kind === 'boolean' && choices?.length !== 1),
    answersFor: [['profile', ...path].join('.')],
  };
}

/** The schema's fields, and then the profile's other texts. Other values are the application's, and are only shown. */
function membersOf(
  { site }: Visit,
  { profile }: UserRecord,
): { fields: SchemaField[]; others: [name: string, json: string][] } {
  const textField = (name: string): SchemaField => ({
    path: [name],
    kind: 'text',
    isRequired: false,
    requiredSteps: [false],
  });
  const isTypeable = (json: string): boolean =>
    json.startsWith('"') && !UNTYPEABLE.test(JSON.parse(json) as string);
  const members = splitJsonObject(profile);
  const fields = [
    ...(site.profileFields ?? (isTypeable(members.get('name') ?? '""') ? [textField('name')] : [])),
  ];
  const others: [string, string][] = [];
  for (const [name, json] of members) {
    if (fields.some(({ path }) => path[0] === name)) continue;
    if (isTypeable(json) && fields.length < MAX_FIELDS && !site.profileMembers.includes(name))
      fields.push(textField(name));
    else others.push([name, json]);
  }
  return { fields, others };
}

export function profileForm(visit: Visit, user: UserRecord): Html {
  const { fields, others } = membersOf(visit, user);
  const hidden: Record<string, string> = { revision: user.revision };
  const inputs = fields.map((field): Field => {
    const json = valueAt(user.profile, field.path);
    const text = textOf(field, json);
    // A value of the wrong kind, or a required one that is missing, counts as changed, so that saving mends it.
    const isOfOtherKind =
      json === undefined ? field.isRequired : json !== 'null' && kindsDiffer(json, jsonOf(field, text));
    hidden[`was-${nameOf(field)}`] = isOfOtherKind ? '-' : digestOf(text);
    return { ...inputOf(visit, field, editOf(visit, field) ?? text), ignoresPosted: true };
  });
  const shown = others.map(
    ([name, json]) => markup`<dt><bdi>${name}</bdi></dt><dd><code>${json}</code></dd>`,
  );
  return form(visit, {
    action: '/account/profile',
    button: visit.say('profile.save'),
    fields: inputs,
    hidden,
    beforeButton: shown.length > 0 && markup`<dl>${shown}</dl>`,
  });
}

function kindsDiffer(stored: string, read: string | undefined): boolean {
  return read !== undefined && typeof JSON.parse(stored) !== typeof JSON.parse(read);
}

/** A box cannot be emptied, so unticked ones do not keep an object that has lost a member which it requires. */
function removalOf({ path, requiredSteps }: SchemaField, merged: string): string[] {
  const optional = path.slice(0, requiredSteps.slice(0, -1).lastIndexOf(false) + 1);
  const isBlank = (json: string): boolean =>
    json.startsWith('{')
      ? [...splitJsonObject(json).values()].every(isBlank)
      : json === 'false' && requiredSteps.at(-1) === true;
  return optional.length > 0 && isBlank(valueAt(merged, optional) ?? '{}') ? optional : path;
}

/** Adds what is required and cannot be typed: an object with nothing in it, and a box that is not ticked. */
function withImplied(profile: string, changes: [string[], string][], fields: SchemaField[]): JsonText {
  let patch = changes;
  let merged = mergeJson(profile, objectOf(patch));
  for (const { path, kind, requiredSteps } of fields)
    for (const [at, isRequired] of requiredSteps.entries()) {
      const [outer, own] = [path.slice(0, at), path.slice(0, at + 1)];
      const json = own.length < path.length ? '{}' : kind === 'boolean' && 'false';
      if (!isRequired || !json || !valueAt(merged, outer)?.startsWith('{') || valueAt(merged, own)) continue;
      // An object that was added empty gives way to its member.
      patch = [...patch.filter(([other]) => !isDeepStrictEqual(other, outer)), [own, json]];
      merged = mergeJson(profile, objectOf(patch));
    }
  return new JsonText(objectOf(patch));
}

/** A merge patch of what the user changed. An emptied field is removed, and so is an optional object that this empties. */
export function profilePatchOf(visit: Visit, user: UserRecord): JsonText {
  const { fields } = membersOf(visit, user);
  const edits = fields.flatMap((field): [SchemaField, string][] => {
    const typed = editOf(visit, field);
    return typed === undefined ? [] : [[field, jsonOf(field, typed) ?? 'null']];
  });
  const merged = mergeJson(user.profile, objectOf(edits.map(([{ path }, json]) => [path, json])));
  const changes = edits.map(([field, json]): [string[], string] => [
    json === 'null' ? removalOf(field, merged) : field.path,
    json,
  ]);
  return withImplied(user.profile, changes, fields);
}

export function registrationFields(visit: Visit): Field[] {
  return (visit.site.profileFields ?? []).map((field) => inputOf(visit, field, textOf(field, field.default)));
}

/** A box that is not ticked says false only where it must say something. */
export function registeredProfileOf(visit: Visit): JsonText | undefined {
  const { profileFields: fields } = visit.site;
  if (fields === undefined) return undefined;
  const values = fields.flatMap((field): [string[], string][] => {
    const json = jsonOf(field, withPlainBreaks(visit.text(nameOf(field))));
    const isUnsaid = field.kind === 'boolean' && json === 'false' && field.default !== 'true';
    return json === undefined || isUnsaid ? [] : [[field.path, json]];
  });
  return withImplied('{}', values, fields);
}
