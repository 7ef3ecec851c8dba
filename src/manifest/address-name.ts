import { fullAddress, ZERO_ADDRESS } from '../model/package.ts';
import { resembles } from './dependency.ts';
import type { Manifest } from './manifest.ts';
import { codeOfPackage } from './move-files.ts';

const ADDRESSES = /(#\[test_only\]\s*)?\b(?:module\s+`?(\w+)`?\s*::|address\s+(\w+)\s*\{)/g;
const MODULES = /(#\[test_only\]\s*)?\bmodule\s+(?:`?\w+`?\s*::\s*)?`?(\w+)/g;

/** The name that a package's modules are declared under. An old-style manifest does not say which of its names that is. */
export function addressNameOf(manifest: Manifest, directory: string): string {
  const { isOldStyle, label, addresses } = manifest;
  if (!isOldStyle) return label;
  const unassigned = [...addresses.keys()].filter((name) => (addresses.get(name) ?? ZERO_ADDRESS) === ZERO_ADDRESS);
  const likely = unassigned.length === 1 ? unassigned[0] : undefined;
  if (likely && addresses.size === 1) return likely;
  // A module may also stand at a dependency's address, which the manifest may repeat.
  const isOwn = (name: string): boolean =>
    addresses.has(name) && !manifest.dependencyKeys.some((key) => resembles(key, name));
  const names: string[] = [];
  for (const declared of declaredAddresses(directory)) {
    const name = /^\d/.test(declared) ? nameOfLiteral(declared, addresses) : declared;
    if (name && (likely ? name === likely : isOwn(name))) return name;
    if (name) names.push(name);
  }
  return names.find(isOwn) ?? names[0] ?? likely ?? addresses.keys().next().value ?? label;
}

/** The names of the package's modules, from a look at the text that is much quicker than parsing it. */
export function declaredModules(directory: string): Set<string> {
  const matches = [...codeOfPackage(directory)].flatMap((code) => [...code.matchAll(MODULES)]);
  return new Set(matches.flatMap(([, testOnly, name]) => (name && !testOnly ? [name] : [])));
}

function nameOfLiteral(literal: string, addresses: Manifest['addresses']): string | undefined {
  return [...addresses].find(([, value]) => value === fullAddress(literal))?.[0];
}

function* declaredAddresses(directory: string): Generator<string> {
  for (const code of codeOfPackage(directory)) {
    for (const [, testOnly, ofModule, ofBlock] of code.matchAll(ADDRESSES)) {
      const address = ofModule ?? ofBlock;
      if (address && !testOnly) yield address;
    }
  }
}
