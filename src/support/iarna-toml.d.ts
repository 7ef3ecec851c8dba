// The package's main entry also loads its stream parser, which is not needed.
declare module '@iarna/toml/parse-string.js' {
  export default function parse(text: string): Record<string, unknown>;
}

declare module '@iarna/toml/stringify.js' {
  const stringify: { (table: object): string; value(value: unknown): string };
  export default stringify;
}
