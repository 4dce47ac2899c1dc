/** @param hostname As `URL` spells it. */
export function isLoopback(hostname: string): boolean {
  return /^((.+\.)?localhost|127\.[\d.]+|\[::1\])$/.test(hostname);
}
