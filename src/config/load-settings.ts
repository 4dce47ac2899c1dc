import { statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { messageOf, SettingsError } from '../common/failures.js';
import { readSettingsFile, readSettingsText } from './settings-file.js';
import {
  definitionOf,
  flagOf,
  SETTING_NAMES,
  type SettingName,
  type Settings,
  variableOf,
} from './settings.js';

export interface SettingsSources {
  flags: Partial<Record<SettingName, string>>;
  environment: NodeJS.Dict<string>;
  /** Files of `KEY=value` lines, the strongest first. One that is missing is skipped. */
  envFiles: string[];
  configFile: string | undefined;
}

/** Each setting's text in one source, and how to name the place where it stands. */
type Layer = Map<SettingName, { text: string; origin: string }>;

function simplify(key: string): string {
  return key.toLowerCase().replace(/^burrow[_.-]|[_.-]/g, '');
}

function fromFlags(flags: SettingsSources['flags']): Layer {
  const layer: Layer = new Map();
  for (const name of SETTING_NAMES) {
    const text = flags[name];
    if (text !== undefined) layer.set(name, { text, origin: `${flagOf(name)} (${variableOf(name)})` });
  }
  return layer;
}

function fromVariables(variables: NodeJS.Dict<string>, place: string, warnings: string[]): Layer {
  const layer: Layer = new Map();
  for (const [variable, text = ''] of Object.entries(variables)) {
    const name = SETTING_NAMES.find((each) => variableOf(each) === variable);
    if (name !== undefined) layer.set(name, { text, origin: variable + place });
    else if (/^BURROW_/i.test(variable))
      warnings.push(`${variable}${place} is not a setting, and is ignored`);
  }
  return layer;
}

function fromFile(path: string, warnings: string[]): Layer {
  const layer: Layer = new Map();
  for (const [key, text] of readSettingsFile(path)) {
    const name = SETTING_NAMES.find((each) => simplify(each) === simplify(key));
    if (name === undefined) warnings.push(`${key} in ${path} is not a setting, and is ignored`);
    else if (layer.has(name)) throw new SettingsError(`${path} sets ${variableOf(name)} twice`);
    else layer.set(name, { text, origin: `${key} in ${path} (${variableOf(name)})` });
  }
  return layer;
}

function resolveSetting(name: SettingName, layers: Layer[]): unknown {
  const { parse, default: fallback, isSecret } = definitionOf(name);
  // An empty value is an unset one, as `KEY=` in a template is meant.
  const given = layers
    .map((layer) => layer.get(name))
    .find((each) => each !== undefined && each.text.trim() !== '');
  if (given === undefined) return fallback === undefined ? undefined : parse(fallback);
  try {
    return parse(isSecret ? given.text : given.text.trim());
  } catch (cause) {
    const shown = isSecret || given.text.includes('@') ? '' : `, not ${JSON.stringify(given.text)}`;
    throw new SettingsError(`${given.origin} ${messageOf(cause)}${shown}`, { cause });
  }
}

/** A flag beats the environment, which beats the env files, which beat the YAML file. */
export function loadSettings(sources: SettingsSources): { settings: Settings; warnings: string[] } {
  const warnings: string[] = [];
  const layers = [
    fromFlags(sources.flags),
    fromVariables(sources.environment, '', warnings),
    ...sources.envFiles
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
      .map((path) => fromVariables(parseEnv(readSettingsText(path)), ` in ${path}`, warnings)),
    ...(sources.configFile === undefined ? [] : [fromFile(sources.configFile, warnings)]),
  ];
  const settings = Object.fromEntries(SETTING_NAMES.map((name) => [name, resolveSetting(name, layers)]));
  return { settings: settings as Settings, warnings };
}
