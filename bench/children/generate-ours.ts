import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { relativeImport, writeBindings } from '../../dist/cli/generate.js';
import { terminalLog } from '../../dist/cli/terminal.js';
import { OutputFolder } from '../../dist/project/output-folder.js';
import { Project } from '../../dist/project/project.js';

const [out, ...names] = process.argv.slice(2) as [string, ...string[]];
rmSync(out, { recursive: true, force: true });
gc!();
const memoryBefore = process.memoryUsage.rss();
const start = performance.now();
const project = new Project(
  { offline: true },
  { root: process.cwd(), log: terminalLog(), production: true, linkage: relativeImport },
);
await writeBindings(project, names, new OutputFolder(resolve(out)));
const milliseconds = performance.now() - start;
console.log(JSON.stringify({ milliseconds, megabytes: (process.resourceUsage().maxRSS * 1024 - memoryBefore) / 1e6 }));
