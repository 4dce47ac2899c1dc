import { dirname, relative, resolve } from 'node:path';

const SOURCE = resolve(import.meta.dirname, '../../src');
const CONNECTOR = 'tarantool';
// A page shows what several features know, so all pages share one layer above them.
const PAGES = 'features/*/pages';

/**
 * The innermost listed folder that holds a file. A folder that has listed ones inside it covers only its own files.
 * @param {string[]} folders
 * @param {string} path from src/
 * @returns {string | undefined}
 */
function folderOf(folders, path) {
  if (/^features\/[^/]+\/pages\//.test(path)) return PAGES;
  const isGroup = (/** @type {string} */ folder) => folders.some((other) => other.startsWith(`${folder}/`));
  return folders.find((folder) =>
    isGroup(folder) ? dirname(path) === folder : path.startsWith(`${folder}/`),
  );
}

/**
 * Takes the lines of folders, highest first. It goes by where an import leads, however that is spelled.
 * @type {import('eslint').Rule.RuleModule}
 */
export const layersRule = {
  meta: { schema: [{ type: 'array' }] },
  create(context) {
    /** @type {string[][]} */
    const layers = context.options[0];
    const depthOf = (/** @type {string} */ folder) => layers.findIndex((layer) => layer.includes(folder));
    const own = folderOf(layers.flat(), relative(SOURCE, context.filename));
    if (own === undefined)
      return { Program: (node) => context.report({ node, message: 'Give this folder a place in LAYERS.' }) };

    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration'({ source: node }) {
        if (typeof node?.value !== 'string' || !node.value.startsWith('.')) return;
        const path = relative(SOURCE, resolve(dirname(context.filename), node.value));
        const other = folderOf(layers.flat(), path);
        if (other === own) return;
        if (other === undefined || depthOf(other) <= depthOf(own))
          context.report({ node, message: `${own}/ may not depend on ${other ?? dirname(path)}/.` });
        else if (other === CONNECTOR && path !== `${CONNECTOR}/index.js`)
          context.report({ node, message: 'Use the connector through its public API.' });
      },
    };
  },
};
