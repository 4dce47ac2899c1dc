export function setting(name: string, usual?: string): string {
  const value = process.env[name] ?? usual;
  if (value === undefined) throw new Error(`Set ${name}`);
  return value;
}
