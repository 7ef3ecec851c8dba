import { isDeepStrictEqual } from 'node:util';
import { isCommit, isSameRepository } from '../git/source.ts';
import type { Dependency } from '../manifest/dependency.ts';
import type { Manifest } from '../manifest/manifest.ts';
import { pinnedKeyOf } from '../manifest/manifest-digest.ts';
import { isFrameworkPin, isPinOf, type Pin } from '../manifest/move-lock.ts';
import type { PackageFolder } from './places.ts';

const termsByPin = new WeakMap<Pin, string>();

/** The git packages that are pinned below these pins, in words. Without any, the pins change nothing. */
export function termsOf(pins: Pin[]): string {
  const terms = pins.map((pin) => {
    const known = termsByPin.get(pin);
    if (known !== undefined) return known;
    const below = new Set(pin.dependencies.values());
    for (const other of below) for (const next of other.dependencies.values()) below.add(next);
    const sources = [...below].flatMap((other) => (other.git && !isFrameworkPin(other) ? [other.git] : []));
    const text = sources
      .map(({ rev, subdir }) => `${rev}:${subdir}`)
      .sort()
      .join(' ');
    termsByPin.set(pin, text);
    return text;
  });
  return [...new Set(terms)].join(' ').trim();
}

/** One package's pins in the root's Move.lock, best first, as far as they still fit its manifest. */
export class PackagePins {
  readonly #manifest: Manifest;
  readonly #environment: string;
  readonly #current: Pin[];
  readonly #outdated: Pin[];

  constructor(pins: Pin[], { manifest, isEditable }: PackageFolder, environment: string) {
    this.#manifest = manifest;
    this.#environment = environment;
    const checkable = pins.filter(({ isUnchecked }) => !isUnchecked || !isEditable);
    this.#current = checkable.filter((pin) => isPinOf(pin, manifest));
    this.#outdated = this.#current.length > 0 ? [] : checkable;
  }

  /**
   * The pins of a dependency. Another environment's serve only if the dependency is the same there. A registry name
   * is not, where the network has a registry of its own.
   */
  follow(dependency: Dependency, { hasRegistry }: { hasRegistry: boolean }): Pin[] {
    const serves = ({ environment = this.#environment }: Pin): boolean => {
      if (environment === this.#environment) return true;
      if (dependency.source.kind === 'mvr' && hasRegistry) return false;
      const there = this.#manifest.dependenciesIn(environment).find(({ key }) => key === dependency.key);
      return isDeepStrictEqual(there?.source, dependency.source);
    };
    return targetsOf(this.#current.filter(serves), dependency).filter((pin) => fits(pin, dependency));
  }

  /** Whether the lock pins the dependency to something that the manifest may no longer mean. */
  isOutdatedFor(dependency: Dependency): boolean {
    const { source } = dependency;
    const steers = (pin: Pin): boolean => {
      if (source.kind === 'git') return pin.git !== undefined && isCommit(pin.git.rev) && pin.git.rev !== source.rev;
      return pin.git !== undefined || (pin.environment !== undefined && termsOf([pin]) !== '');
    };
    const own = this.#current.filter(({ environment = this.#environment }) => environment === this.#environment);
    const misfits = targetsOf(own, dependency).filter((pin) => !fits(pin, dependency));
    return [...targetsOf(this.#outdated, dependency), ...misfits].some(steers);
  }
}

function targetsOf(pins: Pin[], { key }: Dependency): Pin[] {
  return pins.flatMap(({ dependencies }) => dependencies.get(pinnedKeyOf(key)) ?? []);
}

/** What can be told without a digest, which a lock may lack. */
function fits({ git }: Pin, { source }: Dependency): boolean {
  if (source.kind === 'mvr') return git !== undefined;
  if (source.kind !== 'git') return true;
  if (!git || git.subdir !== source.subdir || !isSameRepository(git.url, source.url)) return false;
  // An old lock repeats the manifest's own `rev`. One of digits alone may be a tag, such as a date.
  if (!isCommit(git.rev)) return git.rev === source.rev;
  const isHash = /^[0-9a-f]{7,}$/i.test(source.rev) && (/\D/.test(source.rev) || isCommit(source.rev));
  return !isHash || git.rev.toLowerCase().startsWith(source.rev.toLowerCase());
}
