// The natives of `std::hash` and `sui::hash`.
import { blake2b } from '@noble/hashes/blake2.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { keccak_256, sha3_256 } from '@noble/hashes/sha3.js';

export const hashSha2 = (data: number[]): number[] => [...sha256(Uint8Array.from(data))];

export const hashSha3 = (data: number[]): number[] => [...sha3_256(Uint8Array.from(data))];

export const hashKeccak = (data: number[]): number[] => [...keccak_256(Uint8Array.from(data))];

export const hashBlake2b = (data: number[]): number[] => [...blake2b(Uint8Array.from(data), { dkLen: 32 })];
