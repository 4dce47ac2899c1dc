/** The time by which sessions begin and expire. It is passed in, so that tests can move it. */
export class Clock {
  /** Milliseconds since 1970. */
  now(): number {
    return Date.now();
  }
}
