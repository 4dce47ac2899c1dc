const INTERVAL_MS = 1000;

/** Prints at most a line a second to standard error, which leaves standard output to the data. */
export function createProgress(): (describe: () => string) => void {
  let printedAt = -Infinity;
  return (describe) => {
    if (performance.now() - printedAt < INTERVAL_MS) return;
    printedAt = performance.now();
    console.error(describe());
  };
}
