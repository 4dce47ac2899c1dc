import { existsSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf, SettingsError } from '../platform/common/failures.js';
import { loadSettings, type SettingsSources } from '../platform/config/load-settings.js';
import {
  definitionOf,
  flagOf,
  SETTING_NAMES,
  type SettingName,
  type Settings,
  variableOf,
} from '../platform/config/settings.js';
import { clusterEnvFile } from '../operations/launch/cluster/cluster-directory.js';

export type SettingsFlags = SettingsSources['flags'] & { config?: string; localCluster?: boolean };

export const DATA_SETTINGS: SettingName[] = [
  'dataDir',
  'tarantoolNodes',
  'tarantoolUsername',
  'tarantoolTimeout',
  'storeMemory',
  'storeSync',
  'extension',
  'auditLog',
];

/** Every command takes every setting, so that one set of flags serves all. Its help lists those that it uses. */
export function addSettingsOptions(command: Command, used = DATA_SETTINGS): Command {
  command.option('--config <file>', 'YAML file of settings');
  if (used.includes('tarantoolNodes'))
    command.option('--local-cluster', 'Use the cluster of "burrow cluster up"');
  for (const name of SETTING_NAMES) {
    const { help, default: fallback, isSecret } = definitionOf(name);
    const description = `${help} (${variableOf(name)}${fallback ? `, default ${fallback}` : ''})`;
    if (!isSecret)
      command.addOption(new Option(`${flagOf(name)} <value>`, description).hideHelp(!used.includes(name)));
  }
  return command;
}

/** For a flag that is no setting. */
export function flagParser<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(`${messageOf(error).replace(/^must/, 'It must')}.`);
    }
  };
}

export function commandWithSettings(name: string, used = DATA_SETTINGS): Command {
  return addSettingsOptions(new Command(name), used);
}

export function settingsFrom(flags: SettingsFlags): { settings: Settings; warnings: string[] } {
  const sources = { flags, environment: process.env, envFiles: ['.env'], configFile: flags.config };
  const loaded = loadSettings(sources);
  for (const [name, value] of loaded.tracingVariables) process.env[name] ||= value;
  if (!flags.localCluster) return loaded;

  const envFile = clusterEnvFile(loaded.settings.dataDir);
  if (!existsSync(envFile))
    throw new SettingsError(`${envFile} does not exist. "burrow cluster up" writes it.`);
  const { settings, warnings } = loadSettings({ ...sources, envFiles: [envFile, ...sources.envFiles] });
  // Keys that the operator keeps are newer than the cluster's copy of them.
  return { settings: { ...settings, secretKey: loaded.settings.secretKey ?? settings.secretKey }, warnings };
}

/** For the commands that talk to a person and keep no log. */
export function settingsForCommand(flags: SettingsFlags): Settings {
  const { settings, warnings } = settingsFrom(flags);
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  return settings;
}
