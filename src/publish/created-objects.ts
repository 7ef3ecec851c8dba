import { type AppOnNetwork, type CreatedObject, readNotes } from '../chain/publishing-notes.ts';
import { readPubFile } from './pub-file.ts';

/**
 * The objects that the current publications and `setup` created, oldest first. It makes no request.
 * Whenever the answer changes, the network's Pub file is written or touched, so one answer serves a whole workspace.
 */
export function createdObjects(app: AppOnNetwork): CreatedObject[] {
  const notes = readNotes(app);
  const file = notes && readPubFile(app);
  if (!file || file.chainId !== notes.chainId) return [];
  const creators = new Set(['setup', ...file.records.map(({ originalId }) => originalId)]);
  return notes.objects.filter(({ creator }) => creators.has(creator));
}
