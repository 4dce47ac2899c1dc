const { readFileSync, readlinkSync, realpathSync } = require('node:fs');
const { join } = require('node:path');

/** The service that runs in the folder, if any. Its file may be empty, and its id may have gone to another process. */
exports.sharedPidIn = (folder) => {
  try {
    const pid = Number(readFileSync(join(folder, 'pid'), 'utf8'));
    return pid > 1 && readlinkSync(`/proc/${pid}/cwd`) === realpathSync(folder) ? pid : undefined;
  } catch {
    return undefined;
  }
};
