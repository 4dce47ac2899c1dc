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

/** A setting's text, and how to name the place where it stands. */
interface Given {
  text: string;
  origin: string;
}

type Layer = Map<SettingName, Given>;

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

function fromEnvFile(path: string, warnings: string[]): Layer {
  const text = readSettingsText(path);
  // Node's parser would join a line that has no "=" to the name on the next.
  const wellFormed = text.replace(/^[ \t]*(BURROW_\w+)[^=\n]*$/gm, (_, name: string) => {
    warnings.push(`${name} in ${path} is not of the form NAME=value, and is ignored`);
    return '';
  });
  return fromVariables(parseEnv(wellFormed), ` in ${path}`, warnings);
}

function parseSetting(name: SettingName, given: Given | undefined, complaints: string[]): unknown {
  const { parse, default: fallback, isSecret } = definitionOf(name);
  if (given === undefined) return fallback === undefined ? undefined : parse(fallback);
  try {
    return parse(isSecret ? given.text : given.text.trim());
  } catch (error) {
    const shown = isSecret || given.text.includes('@') ? '' : `, not ${JSON.stringify(given.text)}`;
    complaints.push(`${given.origin} ${messageOf(error)}${shown}`);
    return undefined;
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
      .map((path) => fromEnvFile(path, warnings)),
    ...(sources.configFile === undefined ? [] : [fromFile(sources.configFile, warnings)]),
  ];
  // An empty value is an unset one, as `KEY=` in a template is meant.
  const strongest = new Map(
    layers.toReversed().flatMap((layer) => [...layer].filter(([, { text }]) => text.trim() !== '')),
  );
  const complaints: string[] = [];
  const values = SETTING_NAMES.map((name) => [name, parseSetting(name, strongest.get(name), complaints)]);
  if (complaints.length > 0) throw new SettingsError(complaints.join('\n'));
  return {
    settings: { ...Object.fromEntries(values), given: new Set(strongest.keys()) } as Settings,
    warnings,
  };
}
