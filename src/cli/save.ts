import { rmSync } from 'node:fs';
import type { Project } from '../project/project.ts';
import { readIfPresent, writeAtomically } from '../support/files.ts';

/** Saves the lock and the configuration: both, or neither. */
export function saveBoth(project: Project, configText: string): void {
  const { lock } = project.workspace.context;
  const oldLock = readIfPresent(lock.file);
  lock.save();
  try {
    writeAtomically(project.config.file, configText);
  } catch (error) {
    if (oldLock) writeAtomically(lock.file, oldLock);
    else rmSync(lock.file, { force: true });
    throw error;
  }
}
