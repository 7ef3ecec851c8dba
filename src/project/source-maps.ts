import { SourceMap } from 'magic-string';
import type { Generated } from './bindings.ts';

export interface RawSourceMap {
  version: number;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

/**
 * A map from generated code to its Move file, which goes by `sourceName`. An editor reads the file itself, and needs
 * no content. `linesAbove` is how many lines will be put before the code.
 */
export function sourceMapOf(
  { marks, source }: Generated,
  sourceName: string,
  { withContent, linesAbove = 0 }: { withContent: boolean; linesAbove?: number },
): RawSourceMap {
  const lines: [number, number, number, number][][] = [];
  for (let at = 0; at < marks.length; at += 4) {
    const line = marks[at]! + linesAbove;
    while (lines.length <= line) lines.push([]);
    lines[line]!.push([marks[at + 1]!, 0, marks[at + 2]!, marks[at + 3]!]);
  }
  const { mappings } = new SourceMap({ sources: [], names: [], mappings: lines });
  return {
    version: 3,
    sources: [sourceName],
    ...(withContent && { sourcesContent: [source?.text ?? ''] }),
    names: [],
    mappings,
  };
}
