import { cpSync, existsSync, readdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { checkExtension, type ExtensionReport } from '../operations/launch/extension-check.js';
import { CommandError, SettingsError } from '../platform/common/failures.js';
import { packagePath } from '../platform/common/package.js';
import { adviceOnUndeclared } from '../platform/store/extension.js';
import { commandWithSettings, type SettingsFlags, settingsForCommand } from './settings-options.js';

const byName = (a: { name: string }, b: { name: string }): number => a.name.localeCompare(b.name, 'en');

const initCommand = new Command('init')
  .description('Write a small extension that works')
  .argument('<folder>', 'A new or empty one')
  .action((folder: string) => {
    const isInUse =
      existsSync(folder) &&
      (!statSync(folder).isDirectory() || readdirSync(folder).some((name) => !name.startsWith('.')));
    if (isInUse)
      throw new CommandError(`${folder} exists and is not an empty folder, so nothing was written`);
    cpSync(packagePath('templates/extension'), folder, { recursive: true, force: false });
    console.log(`Wrote init.lua and migrations/0001_notes.lua in ${folder}.`);
    console.log(
      `Start Burrow with BURROW_EXTENSION=${resolve(folder)}; docs/extensions.md goes on from there.`,
    );
  });

function describe({ version, migrations, spaces, procedures }: ExtensionReport): string[] {
  return [
    `version    ${version}`,
    ...migrations.map(({ name }) => `migration  ${name}`),
    ...spaces.toSorted(byName).map(({ name, owner }) => `space      ${name} (${owner})`),
    ...procedures
      .toSorted(byName)
      .map(({ name, writes, access }) => `procedure  ${name} (${writes ? 'writes' : 'reads'}, ${access})`),
  ];
}

/** What lets a store start, and goes wrong later. */
function faultsOf({ undeclared, spaces }: ExtensionReport): string[] {
  const seeded = spaces.filter(({ owner, rows }) => owner !== 'shard' && rows > 0);
  return [
    ...undeclared.map(
      (space) =>
        `A migration makes the space ${space}, which nobody has declared, so no backup would run. ${adviceOnUndeclared(space)}`,
    ),
    ...seeded.map(
      ({ name }) =>
        `A migration puts rows into ${name}. It runs on every shard, so each would have them, in buckets that are not its own. ` +
        `Write them from a back end, or give the space owner = 'shard'.`,
    ),
  ];
}

const checkCommand = commandWithSettings('check', ['extension'])
  .description('Try an extension on a scratch store')
  .argument('[folder]', 'By default, BURROW_EXTENSION')
  .action((given: string | undefined, flags: SettingsFlags) => {
    const folder = given === undefined ? settingsForCommand(flags).extension : resolve(given);
    if (folder === undefined) throw new SettingsError('Name the folder, or set BURROW_EXTENSION');
    const report = checkExtension(folder);
    console.log(describe(report).join('\n'));
    for (const { name, repeat_failure } of report.migrations)
      if (repeat_failure !== undefined)
        console.error(
          `Warning: after a crash, ${name} may have to run again, and would fail: ${repeat_failure}. Use if_not_exists = true.`,
        );
    const faults = faultsOf(report);
    if (faults.length > 0) throw new CommandError(faults.join('\n'));
    console.log('The extension loads, and migrates an empty store, whose spaces are then as declared.');
  });

export const extensionCommand = new Command('extension')
  .description('Keep your own data beside your users')
  .addCommand(initCommand)
  .addCommand(checkCommand);
