export function pascalCase(name: string): string {
  return name.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** `If-Match` becomes `ifMatch`, and `ETag` becomes `etag`. */
export function headerProperty(header: string): string {
  return header.toLowerCase().replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** An import of those of `names` that the code uses. */
export function importUsed(code: string, names: string[], from: string): string {
  const used = names.filter((name) => new RegExp(`\\b${name.replace('type ', '')}\\b`).test(code));
  if (used.length === 0) return '';
  return used.every((name) => name.startsWith('type '))
    ? `import type { ${used.join(', ').replaceAll('type ', '')} } from '${from}';\n`
    : `import { ${used.join(', ')} } from '${from}';\n`;
}
