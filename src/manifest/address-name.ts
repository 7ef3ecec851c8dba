import { fullAddress, ZERO_ADDRESS } from '../model/package.ts';
import { readText } from '../support/text.ts';
import type { Manifest } from './manifest.ts';
import { findMoveFiles } from './move-files.ts';

const COMMENTS = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const DECLARATIONS = /(#\[test_only\]\s*)?\b(?:module\s+`?(\w+)`?\s*::|address\s+(\w+)\s*\{)/g;

/** The name that a package's modules are declared under. An old-style manifest does not say which of its names that is. */
export function addressNameOf(manifest: Manifest, directory: string): string {
  const { isOldStyle, label, addresses } = manifest;
  if (!isOldStyle) return label;
  const unassigned = [...addresses].filter(([, value]) => !value || value === ZERO_ADDRESS);
  const likely = unassigned.length === 1 ? unassigned[0]![0] : undefined;
  if (likely && addresses.size === 1) return likely;
  let first: string | undefined;
  for (const declared of declaredAddresses(directory)) {
    const name = /^\d/.test(declared) ? nameOfLiteral(declared, addresses) : declared;
    if (name && (!likely || name === likely)) return name;
    first ??= name;
  }
  return first ?? likely ?? addresses.keys().next().value ?? label;
}

function nameOfLiteral(literal: string, addresses: Manifest['addresses']): string | undefined {
  return [...addresses].find(([, value]) => value === fullAddress(literal))?.[0];
}

function* declaredAddresses(directory: string): Generator<string> {
  for (const file of findMoveFiles(directory).files) {
    const code = textOf(file).replace(COMMENTS, ' ');
    for (const [, testOnly, ofModule, ofBlock] of code.matchAll(DECLARATIONS)) {
      if (!testOnly) yield (ofModule ?? ofBlock)!;
    }
  }
}

/** A file that cannot be read is reported when its modules are. */
function textOf(file: string): string {
  try {
    return readText(file) ?? '';
  } catch {
    return '';
  }
}
