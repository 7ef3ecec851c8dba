import { execSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Packs the plugin once, for every host to install. */
export default function setup({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'move-tarball-'));
  execSync(`npm pack --silent --pack-destination "${folder}"`);
  provide('tarball', join(folder, readdirSync(folder)[0]));
  return () => rmSync(folder, { recursive: true });
}
