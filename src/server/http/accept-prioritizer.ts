const MAX_HOLD_MS = 25;

/**
 * Node accepts one connection in each turn of the event loop, and a busy turn takes milliseconds. So while connections
 * keep coming, requests wait a moment, and the turns are short.
 */
export class AcceptPrioritizer {
  private held: (() => void)[] | undefined;
  private heldSince = 0;
  private hasArrival = false;
  private turnsWithArrivals = 0;

  onConnection(): void {
    if (!this.hasArrival && this.turnsWithArrivals === 0) setImmediate(this.endTurn);
    this.hasArrival = true;
  }

  admit(goOn: () => void): void {
    if (this.held) this.held.push(goOn);
    else goOn();
  }

  private readonly endTurn = (): void => {
    this.turnsWithArrivals = this.hasArrival ? this.turnsWithArrivals + 1 : 0;
    this.hasArrival = false;
    if (this.turnsWithArrivals > 0) setImmediate(this.endTurn);
    const { held } = this;
    if (held === undefined) {
      if (this.turnsWithArrivals <= 1) return;
      this.held = [];
      this.heldSince = performance.now();
      return;
    }
    if (this.turnsWithArrivals > 0 && performance.now() - this.heldSince < MAX_HOLD_MS) return;
    this.held = undefined;
    for (const goOn of held) goOn();
  };
}
