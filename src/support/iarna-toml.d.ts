// The package's main entry also loads its stream parser, which is not needed.
declare module '@iarna/toml/lib/toml-parser.js' {
  export interface Assignment {
    /** The parts of a dotted key. */
    key: string[];
  }

  export default class Parser {
    /** The table under the last header. */
    protected ctx: Record<string, unknown>;
    protected state: { resultTable: Record<string, unknown> };
    parse(text: string): void;
    finish(): Record<string, unknown>;
    protected recordAssignStatement(assignment: Assignment): unknown;
    protected recordInlineTableValue(assignment: Assignment): unknown;
  }
}

declare module '@iarna/toml/stringify.js' {
  const stringify: { (table: object): string; value(value: unknown): string };
  export default stringify;
}
