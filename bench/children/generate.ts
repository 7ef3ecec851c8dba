import { GENERATORS } from '../generators.ts';

const [side, ...names] = process.argv.slice(2) as [keyof typeof GENERATORS, ...string[]];
const generate = await GENERATORS[side]();
gc!();
const memoryBefore = process.memoryUsage.rss();
const milliseconds = await generate(process.cwd(), names);
console.log(JSON.stringify({ milliseconds, megabytes: (process.resourceUsage().maxRSS * 1024 - memoryBefore) / 1e6 }));
