import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { MoveError } from '../model/error.ts';
import { cacheDirectory, readIfPresent, replaceFile } from '../support/files.ts';
import { KEY_FILE } from './key-file.ts';
import { inTurn } from './turn.ts';

/** The user's key for publishing, which is made on first use. It only ever holds a faucet's coins and UpgradeCaps. */
export async function publishingKey(signal: AbortSignal): Promise<Ed25519Keypair> {
  const file = join(cacheDirectory('publishing'), KEY_FILE);
  const create = async (): Promise<Ed25519Keypair> => {
    const keypair = Ed25519Keypair.generate();
    mkdirSync(dirname(file), { recursive: true });
    replaceFile(file, `${keypair.getSecretKey()}\n`, 0o600);
    return keypair;
  };
  return readKey(file) ?? inTurn('key', signal, async () => readKey(file) ?? create());
}

function readKey(file: string): Ed25519Keypair | undefined {
  const text = readIfPresent(file)?.toString().trim();
  try {
    return text ? Ed25519Keypair.fromSecretKey(text) : undefined;
  } catch {
    // The SDK's message may quote the key, so it is not passed on.
    throw new MoveError(`${file} holds no key. Remove it, and a new one is made.`);
  }
}
