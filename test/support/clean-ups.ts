/** Runs them all, last first, with any that they add. One that fails or hangs keeps no other from running. */
export async function runCleanUps(cleanUps: (() => unknown)[], limitMs: number) {
  const failures: unknown[] = [];
  for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
    let timer;
    const overdue = new Promise((_, reject) => {
      timer = setTimeout(reject, limitMs, new Error(`A clean-up hangs: ${cleanUp}`));
    });
    await Promise.race([Promise.resolve().then(cleanUp), overdue]).catch((error) => failures.push(error));
    clearTimeout(timer);
  }
  if (failures.length > 0) throw new AggregateError(failures, `Clean-ups failed: ${failures.join('; ')}`);
}
