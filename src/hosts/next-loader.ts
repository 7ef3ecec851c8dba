import { resolve } from 'node:path';
import { messageOf } from '../model/error.ts';
import { PREFIX } from '../model/target.ts';
import type { ModuleReply } from './module-reply.ts';
import { requestModule } from './next-channel.ts';

/** The part of a loader's context that webpack and Turbopack share. */
interface LoaderContext {
  /** The stub file's folder. */
  context: string;
  resourceQuery: string;
  async(): (error: Error | null, code?: string, map?: object) => void;
}

/** Without a map, the stub file would count as the source. */
const EMPTY_MAP = { version: 3, sources: [], names: [], mappings: '' };

/** Turns the stub file into the module that its query names. */
export default function moveLoader(this: LoaderContext, stub: string): void {
  const done = this.async();
  const specifier = PREFIX + this.resourceQuery.slice(1);
  requestModule(JSON.parse(stub), specifier)
    .catch((error): ModuleReply => ({ error: `${specifier} got no answer: ${messageOf(error)}. Start Next again.` }))
    .then((reply) => {
      if ('error' in reply) return done(Object.assign(new Error(reply.error), { stack: '', hideStack: true }));
      const map = { ...EMPTY_MAP, ...reply.map };
      // Both bundlers want whole paths from a loader, and shorten them for their output.
      done(null, reply.code, { ...map, sources: map.sources.map((source) => resolve(this.context, source)) });
    });
}
