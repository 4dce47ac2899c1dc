const ROUNDS = 5;

export interface Contender {
  name: string;
  /** Works for about this long, and returns the correct results per second. */
  measure(seconds: number): Promise<number>;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/** Runs the contenders in turns, so that a noisy moment hits all alike, and prints each beside the first. */
export async function compare(
  title: string,
  contenders: Contender[],
  secondsPerRound: number,
): Promise<void> {
  for (const contender of contenders) await contender.measure(secondsPerRound);
  const rates = contenders.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries())
      rates[index]?.push(await contender.measure(secondsPerRound));
  }

  console.log(`\n${title} (median of ${ROUNDS} rounds of ${secondsPerRound} s, after a warm-up)`);
  const baseline = median(rates[0] ?? []);
  const format = (rate: number): string => Math.round(rate).toLocaleString('en');
  for (const [index, { name }] of contenders.entries()) {
    const own = rates[index] ?? [];
    const spread = `${format(Math.min(...own))} to ${format(Math.max(...own))}`;
    const ratio = (median(own) / baseline).toFixed(2);
    console.log(`  ${name.padEnd(40)}${format(median(own)).padStart(9)}/s  ratio ${ratio}  (${spread})`);
  }
}
