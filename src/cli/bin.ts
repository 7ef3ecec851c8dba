#!/usr/bin/env node
import { enableCompileCache } from 'node:module';

// A command is short, so much of its time is V8's compiling. It must be on before the rest is loaded.
enableCompileCache();
const { main } = await import('./main.ts');
process.exitCode = await main(process.argv.slice(2));
