export interface Field {
  name: string;
  label: string;
  /** What the console's errors call it, if not by its label. */
  noun?: string;
  /** `choices` is a box for each, and its value has one on each line. */
  type?: 'email' | 'password' | 'digits' | 'decimal' | 'lines' | 'checkbox' | 'date' | 'choice' | 'choices';
  choices?: [value: string, title: string][];
  autocomplete?: string;
  /** Until something is typed. */
  value?: string;
  /** Shows `value` after a refusal too. */
  ignoresPosted?: boolean;
  /** `value` is stored, and others may change it while the form is open. See edits.ts. */
  isStored?: boolean;
  /** The stored value counts as edited, so that saving mends it. */
  isFaulty?: boolean;
  hint?: string;
  /** The title over this field and its neighbours that have the same. */
  group?: string;
  isOptional?: boolean;
  maxLength?: number;
  /** For the only field of a page. */
  takesFocus?: boolean;
  /** What the services call it, and the codes that concern it though they name no field. */
  answersFor?: string[];
}
