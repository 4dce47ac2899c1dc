export { type CallTarget, ExtensionClient } from './client.js';
export { ExtensionError } from './error.js';
export { type KeyOf, type Page, type PageRequest, ShardedRepository } from './sharded-repository.js';
