import { GrpcTypes } from '@mysten/sui/grpc';
import { TransactionDataBuilder } from '@mysten/sui/transactions';
// The SDK does not export its conversions between gRPC's transactions and its own.
import {
  grpcTransactionToTransactionData,
  transactionDataToGrpcTransaction,
} from '../../../node_modules/@mysten/sui/dist/client/transaction-resolver.mjs';
import { id } from '../files.ts';
import { argumentsOf } from './commands.ts';
import { Refusal } from './errors.ts';
import { GAS_PRICE, MAX_BUDGET, totalOf } from './gas.ts';
import { referenceTo } from './objects.ts';
import { GAS_COIN, isDatatype, isParameter, RECEIVING, withoutReference } from './types.ts';

const { PURE, IMMUTABLE_OR_OWNED, SHARED, RECEIVING: RECEIVED, FUNDS_WITHDRAWAL } = GrpcTypes.Input_InputKind;

export const toMessage = transactionDataToGrpcTransaction;

export const toBytes = (transaction) => new TransactionDataBuilder(transaction).build({ maxSizeBytes: Infinity });

export function fromBytes(bytes) {
  try {
    return TransactionDataBuilder.fromBytes(Uint8Array.from(bytes)).snapshot();
  } catch (error) {
    throw new Refusal(`invalid transaction: ${error.message}`);
  }
}

/** The transaction that a simulation runs: the one given if it is whole, and else as `resolve_transaction` fills it in. */
export function resolveTransaction(chain, message) {
  if (message.bcs) return fromBytes(message.bcs.value);
  const { inputs, commands } = message.kind.data.programmableTransaction;
  const { price, budget } = message.gasPayment;
  const isWhole = price && budget && message.expiration && inputs.every(({ kind }) => kind);
  const resolved = GrpcTypes.Transaction.clone(message);
  if (!isWhole) {
    const program = resolved.kind.data.programmableTransaction;
    program.inputs = [];
    const parsed = grpcTransactionToTransactionData(resolved).commands;
    for (const { command } of commands) if (command.moveCall) requirePackage(chain, command.moveCall.package);
    program.inputs = inputs.map((input, index) => resolveInput(chain, input, usesOf(chain, parsed, index)));
    resolved.gasPayment = resolveGas(chain, message.gasPayment);
  }
  // Going through BCS gives ids and tags one spelling, and refuses those that are none.
  try {
    return fromBytes(toBytes(grpcTransactionToTransactionData(resolved)));
  } catch (error) {
    throw new Refusal(`invalid command: ${error.message}`);
  }
}

function objectAt(chain, objectId) {
  const object = chain.objectAt(id(objectId));
  if (!object) throw new Refusal(`Object ${id(objectId)} not found`, 'NOT_FOUND');
  return object;
}

function requirePackage(chain, packageId) {
  if (chain.packageAt(id(packageId))) return;
  throw new Refusal(`object ${objectAt(chain, packageId).objectId} is not a package`);
}

/**
 * The commands that take an input, each with the parameter that a call declares at its first place there.
 * Like Sui's, it neither skips a `TxContext` nor fills in type arguments.
 */
function* usesOf(chain, commands, inputIndex) {
  for (const command of commands) {
    const position = argumentsOf(command).findIndex(({ Input }) => Input === inputIndex);
    if (position === -1) continue;
    const { MoveCall: call } = command;
    const declared = call && chain.functionAt({ ...call, package: id(call.package) });
    if (call && !declared)
      throw new Refusal(`unable to find function ${call.package}::${call.module}::${call.function}`);
    if (call && !declared.parameters[position]) throw new Refusal('invalid input parameter');
    yield { command, parameter: declared?.parameters[position] };
  }
}

function resolveInput(chain, input, uses) {
  if (input.kind === PURE || input.kind === FUNDS_WITHDRAWAL) return input;
  const object = objectAt(chain, input.objectId);
  const { objectId, owner } = object;
  if (input.kind === SHARED || (!input.kind && owner.Shared)) {
    if (!owner.Shared) throw new Refusal(`object ${objectId} is not a shared or consensus object`);
    // What the client says of mutability is ignored.
    return { kind: SHARED, objectId, version: owner.Shared.initialSharedVersion, mutable: uses.some(mayWrite) };
  }
  if (!input.kind && owner.ObjectOwner) {
    throw new Refusal(`object ${objectId} is object owned and cannot be used as an input`);
  }
  const isReceiving = ({ parameter }) => parameter && withoutReference(parameter).name === RECEIVING;
  const kind = input.kind ?? (owner.AddressOwner && uses.some(isReceiving) ? RECEIVED : IMMUTABLE_OR_OWNED);
  return { kind, ...resolveReference(object, input) };
}

function mayWrite({ command, parameter }) {
  if (parameter) return parameter.name === '&mut' || isDatatype(parameter) || isParameter(parameter);
  return Boolean(command.SplitCoins ?? command.MergeCoins ?? command.MakeMoveVec);
}

function resolveReference(object, { version, digest }) {
  if (!object.owner.AddressOwner && !object.owner.Immutable) {
    throw new Refusal(`object ${object.objectId} is not Immutable or AddressOwned`);
  }
  if (version !== undefined && Number(version) !== object.version) {
    throw new Refusal(`provided version doesn't match, provided: Some(${version}) actual: ${object.version}`);
  }
  if (digest !== undefined && digest !== object.digest) {
    throw new Refusal(`provided digest doesn't match, provided: Some(${digest}) actual: ${object.digest}`);
  }
  return referenceTo(object);
}

function resolveGas(chain, { objects, owner, price, budget }) {
  const coins = objects.map(({ objectId }) => objectAt(chain, objectId));
  const stranger = coins.find(({ type }) => type !== GAS_COIN);
  if (stranger) throw new Refusal(`object ${stranger.objectId} is not a valid gas coin`);
  const most = coins.length > 0 && totalOf(coins) < MAX_BUDGET ? totalOf(coins) : MAX_BUDGET;
  const payment = coins.map((coin, index) => resolveReference(coin, objects[index]));
  return { objects: payment, owner, price: price ?? GAS_PRICE, budget: budget ?? most };
}
