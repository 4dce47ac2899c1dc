import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { parse } from 'yaml';
import { AUDIT_TYPES } from '../../src/platform/config/audit-settings.js';
import { PROVIDER_FIELDS, providerVariable } from '../../src/platform/config/providers.js';
import { flagOf, SETTING_NAMES, variableOf } from '../../src/platform/config/settings.js';
import { WEBHOOK_DEFINITIONS, webhookVariable } from '../../src/platform/config/webhooks.js';
import { runBurrow } from './burrow.js';

// Each function lists, a line for each, the things that an outside program may rely on.

export function apiSurface(source = readFileSync('openapi.yaml', 'utf8')): string[] {
  const spec = parse(source);
  const resolve = (node: any) =>
    node?.$ref
      ?.split('/')
      .slice(1)
      .reduce((parent: any, name: string) => parent[name], spec) ?? node;
  const fieldsOf = (given: any, path: string, isRequest: boolean): string[] => {
    const schema = resolve(given) ?? {};
    if (schema.items) return fieldsOf(schema.items, `${path}[]`, isRequest);
    return Object.entries(schema.properties ?? {}).flatMap(([name, field]) => {
      const types = [resolve(field).type].flat();
      // A request may come to take more types, but a reply must keep to those that it had.
      const always = schema.required?.includes(name) ? ' always' : '';
      const own = isRequest
        ? types.map((type) => `${path}.${name} ${type}`)
        : [`${path}.${name} ${types.join('|')}${always}`];
      return [...own, ...fieldsOf(field, `${path}.${name}`, isRequest)];
    });
  };

  return Object.entries<any>(spec.paths).flatMap(([path, { parameters: shared = [], ...operations }]) =>
    Object.entries<any>(operations).flatMap(([method, operation]) => {
      const parameters = [...shared, ...(operation.parameters ?? [])].map(resolve);
      const bodies = Object.entries<any>(operation.requestBody?.content ?? {});
      const required = [
        ...parameters.filter((each) => each.required).map(({ name }) => name),
        ...(resolve(bodies[0]?.[1].schema)?.required ?? []),
      ];
      const replies = Object.entries(operation.responses).flatMap(([status, given]) => {
        const { headers = {}, content = {} } = resolve(given);
        const fields = Object.values<any>(content).flatMap(({ schema }) =>
          fieldsOf(schema, `${status} reply`, false),
        );
        return status < '400' || path === '/register'
          ? [status, ...Object.keys(headers).map((name) => `${status} header ${name}`), ...fields]
          : [status];
      });
      return [
        `is for ${operation['x-access']}, and requires [${required.sort()}]`,
        ...parameters.map((each) => `${each.in} ${each.name}`),
        ...bodies.flatMap(([type, { schema }]) => [`takes ${type}`, ...fieldsOf(schema, 'body', true)]),
        ...replies,
      ].map((line) => `${method.toUpperCase()} ${path} ${line}`);
    }),
  );
}

/** The exports, types included, with the public members of each. */
export function connectorSurface(entry = 'dist/tarantool/index.d.ts'): string[] {
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    types: [],
    lib: ['lib.es5.d.ts'],
  });
  const checker = program.getTypeChecker();
  const isOwnAndPublic = ({ declarations: [declaration] = [] }: ts.Symbol) =>
    declaration &&
    !declaration.getSourceFile().fileName.includes('node_modules') &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
    .flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const members = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)].flatMap(
        (type) => type.getProperties(),
      );
      return [
        exported.name,
        ...members.filter(isOwnAndPublic).map(({ name }) => `${exported.name}.${name}`),
      ].map((name) => `export ${name}`);
    });
}

async function commandSurface(path: string[] = []): Promise<string[]> {
  const command = ['burrow', ...path].join(' ');
  const { code, stdout } = await runBurrow([...path, '--help']);
  expect([code, stdout]).toEqual([0, expect.stringMatching(new RegExp(`^Usage: ${command} .*\n\n\\w`))]);
  const flags = (stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm) ?? []).filter(
    (flag) => !SETTING_NAMES.map(flagOf).includes(flag),
  );
  const below = stdout.split('Commands:')[1]?.match(/(?<=^ {2})(?!help)[a-z-]+/gm) ?? [];
  const theirs = await Promise.all(below.map((name) => commandSurface([...path, name])));
  return [...flags.map((flag) => `${command} ${flag}`), ...theirs.flat()];
}

export async function wholeSurface(): Promise<string[]> {
  const lines = [
    ...apiSurface(),
    ...connectorSurface(),
    ...['client', 'nest'].flatMap((name) =>
      connectorSurface(`dist/${name}/index.d.ts`).map((line) => `${name} ${line}`),
    ),
    ...(await commandSurface()),
    ...[
      ...SETTING_NAMES.map(variableOf),
      ...PROVIDER_FIELDS.map((field) => providerVariable('name', field)),
      ...Object.keys(WEBHOOK_DEFINITIONS).map((field) => webhookVariable('name', field)),
    ].map((name) => `setting ${name}`),
    ...AUDIT_TYPES.map((type) => `audit event ${type}`),
  ];
  return [...new Set(lines)];
}
