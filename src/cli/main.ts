import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { CommandError, isDiskFull, messageOf } from '../platform/common/failures.js';
import { packageVersion } from '../platform/common/package.js';
import { isProblem, Problem } from '../platform/common/problem.js';
import { remedyForFullStore } from '../platform/store/memory.js';
import { Refusal } from '../platform/store/store.js';
import { backupCommand } from './backup.js';
import { checkProfilesCommand } from './check-profiles.js';
import { bootstrapCommand, downCommand, repairCommand, upCommand } from './cluster/lifecycle.js';
import { statusCommand } from './cluster/status.js';
import {
  addShardCommand,
  promoteCommand,
  removeCommand,
  removeShardCommand,
  replaceCommand,
} from './cluster/topology.js';
import { doctorCommand } from './doctor.js';
import { exportCommand } from './export.js';
import { extensionCommand } from './extension.js';
import { importCommand } from './import.js';
import { keysCommand } from './keys.js';
import { loadTestCommand } from './load-test.js';
import { migrateCommand } from './migrate.js';
import { restoreCommand } from './restore.js';
import { serveCommand } from './serve.js';

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

const clusterCommand = new Command('cluster')
  .description('Run a Cartridge cluster')
  .addCommand(upCommand)
  .addCommand(statusCommand)
  .addCommand(addShardCommand)
  .addCommand(removeShardCommand)
  .addCommand(replaceCommand)
  .addCommand(removeCommand)
  .addCommand(promoteCommand)
  .addCommand(repairCommand)
  .addCommand(bootstrapCommand)
  .addCommand(downCommand);

const program = new Command('burrow')
  .description('User profiles and sign-in over Tarantool')
  .version(packageVersion())
  .addCommand(serveCommand)
  .addCommand(doctorCommand)
  .addCommand(clusterCommand)
  .addCommand(migrateCommand)
  .addCommand(extensionCommand)
  .addCommand(importCommand)
  .addCommand(exportCommand)
  .addCommand(backupCommand)
  .addCommand(restoreCommand)
  .addCommand(checkProfilesCommand)
  .addCommand(keysCommand)
  .addCommand(loadTestCommand);

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().commands.forEach(throwInsteadOfExiting);
}

/** Prints the failure, and returns the exit code. Only a fault of Burrow's own gets a stack. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  const isSystemError = error instanceof Error && 'syscall' in error;
  const isExplained = isSystemError || error instanceof CommandError || error instanceof Refusal;
  if (isProblem(error, 'store_full'))
    console.error(`burrow: ${messageOf(error)}. ${remedyForFullStore(error)} try again.`);
  else if (error instanceof Problem) console.error(`burrow: ${error.message}: ${messageOf(error.cause)}`);
  else console.error(isExplained ? `burrow: ${error.message}` : error);
  if (isDiskFull(error))
    console.error(
      'The disk is full. Make room or use another, but delete no .xlog or .snap file: they are the data.',
    );
  return error instanceof CommandError ? error.exitCode : EXIT_FAILED;
}

// V8 may take the objects of a request or a row for long-lived, and then holds 90 MB more.
setFlagsFromString('--no-allocation-site-pretenuring');
throwInsteadOfExiting(program);
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
