import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import { readIfPresent } from '../support/files.ts';

/** What kept a package's bindings or types from being made. */
export interface Fault {
  /** Absent when the package could not even be opened. */
  pkg?: Package | undefined;
  error: MoveError;
}

/** The message names no file, so that the types and the lock share one warning. */
export class UnwritableRoot extends MoveError {
  constructor(root: string, cause: NodeJS.ErrnoException) {
    super(
      `Files cannot be written in ${root} (${cause.code}), so the types of move: imports and new pins are not saved. Make it writable.`,
      { cause },
    );
  }
}

/** One warning for all faults in packages that the app does not use, however many a repository has. */
export function passedOver([first, ...others]: Fault[]): MoveError | undefined {
  if (!first) return undefined;
  const { message, position } = first.error;
  const names = new Set(
    others.flatMap(({ pkg }) => (pkg && pkg.location !== first.pkg?.location ? [pkg.location] : [])),
  );
  const more = names.size > 0 ? ` So are ${[...names].join(', ')}.` : '';
  return new MoveError(`${message}\nThe app does not use this package, so it is passed over.${more}`, { position });
}

/** Whether a package that cannot be opened may be the one with this key: the manifest at fault has its name. */
export function mayHide({ position }: MoveError, key: string): boolean {
  const fold = (text: string): string => text.toLowerCase().replaceAll('_', '');
  const manifest = position && readIfPresent(position.file.replace(/[^\\/]*$/, 'Move.toml'))?.toString();
  return (
    !manifest ||
    fold(manifest)
      .split(/\W+/)
      .includes(fold(key.replace(/~.*/, '')))
  );
}
