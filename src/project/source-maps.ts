import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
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
  const lines: SourceMapSegment[][] = [];
  for (const { line, column, moveLine, moveColumn } of marks) {
    while (lines.length <= line + linesAbove) lines.push([]);
    lines[line + linesAbove]?.push([column, 0, moveLine, moveColumn]);
  }
  return {
    version: 3,
    sources: [sourceName],
    ...(withContent && { sourcesContent: [source?.text ?? ''] }),
    names: [],
    mappings: encode(lines),
  };
}
