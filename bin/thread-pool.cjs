// Sets up the pool of threads in which Node hashes passwords.

const { access, readdirSync } = require('node:fs');
const { availableParallelism, getPriority, setPriority } = require('node:os');

const NICENESS = 10;
const LOWEST_PRIORITY = 19;

// Hashing may take a thread for each core; four more keep files and DNS moving.
process.env.UV_THREADPOOL_SIZE ??= String(availableParallelism() + 4);

// Linux gives each thread its own priority. At a lower one, a flood of sign-ins does not hold up reads.
function startAtLowPriority() {
  const threads = () => readdirSync('/proc/self/task').map(Number);
  const others = threads();
  // The first task starts the pool.
  access(__filename, () => undefined);
  for (const thread of threads()) {
    if (!others.includes(thread)) setPriority(thread, Math.min(getPriority() + NICENESS, LOWEST_PRIORITY));
  }
}

try {
  if (process.argv[2] === 'serve') startAtLowPriority();
} catch {
  // Another system, or a sandbox that forbids it: the pool keeps the process's priority.
}
