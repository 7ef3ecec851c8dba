import { SourceMap } from 'magic-string';
import type { Generated } from './bindings.ts';

export interface RawSourceMap {
  version: number;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

/** A map from generated code to its Move file, which goes by `sourceName`. An editor reads the file itself. */
export function sourceMapOf({ mappings, source }: Generated, sourceName: string, withContent: boolean): RawSourceMap {
  const encoded = new SourceMap({ sources: [], names: [], mappings }).mappings;
  return {
    version: 3,
    sources: [sourceName],
    ...(withContent && { sourcesContent: [source?.text ?? ''] }),
    names: [],
    mappings: encoded,
  };
}
