#!/usr/bin/env node
// CommonJS, because loading an ES module already starts the thread pool, which fixes its size.
// Password hashing may take a thread for each core; four more keep files and DNS moving.
process.env.UV_THREADPOOL_SIZE ??= String(require('node:os').availableParallelism() + 4);

import('../dist/cli/main.js');
