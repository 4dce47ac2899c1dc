// Holds what the repositories declare against the Lua that runs.

import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { runLua } from '../../support/lua.js';
import { fileWith } from '../../support/scratch.js';
import { compile } from '../../support/typescript.js';

interface Declaration {
  name: string;
  kind: string;
  args: string[];
  result: string[];
}

const KINDS: Record<string, string> = {
  read: 'read',
  readAt: 'read',
  lookUp: 'read',
  lookUpAt: 'read',
  write: 'write',
  writeAt: 'write',
  onShards: 'shards',
  onAllShards: 'shards',
  onRouter: 'router',
};
const CALLED_BY_THE_STORE = ['call_each', 'get_bucket_count', 'get_time'];
const CALLED_BY_A_ROUTER = ['burrow_describe_rows', 'burrow_find_rows'];
// The router and the transaction read these for every procedure.
const READ_BY_THE_MACHINERY = ['key', 'shard', 'sends_events'];

// They give back a map that the service has stored, or one that the spaces put together, which user-rows.test.ts checks.
const OPAQUE_RESULTS = [
  'change_waiting_request',
  'get_proof',
  'get_signing_keys',
  'get_totp_enrolment',
  'inspect_user',
];
const INTENDED_MISMATCHES = [
  // The arguments have a shape that several procedures share.
  'end_sessions ignores now',
  'unlock_user ignores now',
  'remove_password ignores needs_factor',
  'renew_recovery_codes ignores needs_factor',
  // Lua puts these names together.
  'update_user_by_login ignores metadata_patch',
  'update_user_by_login ignores profile_patch',
  'reset_password ignores profile_patch',
  // The function also serves another procedure.
  'link_identity is not given sends_no_mail',
  'restore_claim is not given dead_stamp',
];

const RIGHT_CALLS = [
  `nonces.drop({ key: '' })`,
  `(await nonces.share({ key: '', value: '', expires_at: 1 })).length`,
];
const WRONG_CALLS = [
  `nonces.has({ key: '' })`,
  `nonces.drop({ key: 1 })`,
  `nonces.drop({ key: '', ...{ expects: {} } })`,
  `(await nonces.has({ key: '', now: 1 })).length`,
];
const noncesPath = JSON.stringify(resolve('src/platform/store/nonces.repository.js'));
const callsHead = `declare const nonces: import(${noncesPath}).NoncesRepository; export {}`;
const callsPath = fileWith([callsHead, ...RIGHT_CALLS, ...WRONG_CALLS].join(';\n'), 'calls.mts');

const files = (readdirSync('src', { recursive: true }) as string[])
  .filter((name) => name.endsWith('.repository.ts'))
  .map((name) => `src/${name}`);
const program = compile(callsPath, ...files);
const checker = program.getTypeChecker();

/** Of an object, or of a list's items. */
function fieldsOf(node: ts.TypeNode | undefined, leftOut = 0): string[] {
  const type = node && checker.getTypeFromTypeNode(node).getNonNullableType();
  const item = type && checker.isArrayType(type) ? type.getNumberIndexType() : type;
  const isRecord = item && item.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  return isRecord
    ? item
        .getProperties()
        .filter(({ flags }) => !(flags & leftOut))
        .map(({ name }) => name)
    : [];
}

function declarationsIn(node: ts.Node): Declaration[] {
  if (!ts.isPropertyDeclaration(node)) return node.getChildren().flatMap(declarationsIn);
  const call = node.initializer;
  const kind = call && ts.isCallExpression(call) && KINDS[call.expression.getText().replace('this.', '')];
  if (!kind) return [];
  const [args, result] = call.typeArguments ?? [];
  return [
    {
      name: call.arguments[0].getText().slice(1, -1),
      kind,
      args: fieldsOf(args),
      result: fieldsOf(result, ts.SymbolFlags.Optional),
    },
  ];
}

const declarations = files.flatMap((file) => declarationsIn(program.getSourceFile(file)!));
const lua = runLua(readFileSync('test/support/procedure-sources.lua', 'utf8'));
const migrations = readdirSync('cluster/migrations')
  .map((name) => readFileSync(`cluster/migrations/${name}`, 'utf8'))
  .join();

function mismatchesOf({ name, args, result }: Declaration): string[] {
  const { own, reached } = lua[name];
  const isColumn = (field: string) => /(from|to)map\(/.test(reached) && migrations.includes(`'${field}'`);
  const isRead = (field: string) =>
    READ_BY_THE_MACHINERY.includes(field) || new RegExp(`\\.${field}\\b`).test(reached);
  const isWritten = (field: string) => new RegExp(`\\b${field}\\b[\\w., ]* = `).test(reached);
  const readInLua: string[] = own.match(/(?<=\bargs\.)\w+/g) ?? [];
  return [
    ...args.filter((field) => !isRead(field) && !isColumn(field)).map((field) => `${name} ignores ${field}`),
    ...readInLua.filter((field) => !args.includes(field)).map((field) => `${name} is not given ${field}`),
    ...result
      .filter((field) => !OPAQUE_RESULTS.includes(name) && !isWritten(field) && !isColumn(field))
      .map((field) => `${name} gives no ${field}`),
  ];
}

test('each procedure is declared once, as the kind that it is in Lua', () => {
  const inLua = Object.keys(lua).filter(
    (name) => ![...CALLED_BY_THE_STORE, ...CALLED_BY_A_ROUTER].includes(name),
  );
  expect(declarations.map(({ name, kind }) => `${name} ${kind}`).sort()).toEqual(
    inLua.map((name) => `${name} ${lua[name].kind}`).sort(),
  );
});

test('the Lua reads the arguments that are declared and no others, and writes the fields of the result', () => {
  expect(
    declarations
      .filter(({ kind }) => kind !== 'router')
      .flatMap(mismatchesOf)
      .sort(),
  ).toEqual(INTENDED_MISMATCHES.toSorted());
});

test('the check notices a field that only one side has', () => {
  expect(mismatchesOf({ name: 'has_nonce', kind: 'read', args: ['key', 'time'], result: ['found'] })).toEqual(
    ['has_nonce ignores time', 'has_nonce is not given now', 'has_nonce gives no found'],
  );
});

test('a call with a missing, mistyped or unknown field does not compile', () => {
  const file = program.getSourceFile(callsPath)!;
  const refused = program
    .getSemanticDiagnostics(file)
    .map(
      ({ start }) => [...RIGHT_CALLS, ...WRONG_CALLS][file.getLineAndCharacterOfPosition(start!).line - 1],
    );
  expect([...new Set(refused)]).toEqual(WRONG_CALLS);
});
