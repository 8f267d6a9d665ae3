#!/usr/bin/env node
// Signatures run on Node's thread pool, which has four threads and is sized when first used. Loading an
// ES module uses it, so this CommonJS file comes first.
process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, process.getBuiltinModule('node:os').availableParallelism()));
void import('./main.js');
