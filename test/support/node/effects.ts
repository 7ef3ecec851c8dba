// The outcome of a transaction, in the two forms that nodes send.
import { bcs } from '@mysten/sui/bcs';
import { GrpcTypes } from '@mysten/sui/grpc';
import { EPOCH } from './gas.ts';

const idOperation = ({ before, after }) => {
  if (!before) return 'Created';
  return after ? 'None' : 'Deleted';
};

const gasSummary = ({ gasUsed }) => ({ ...gasUsed, storageRebate: 0n, nonRefundableStorageFee: 0n });

function outputState(after) {
  if (!after) return { NotExist: true };
  return after.package ? { PackageWrite: [after.version, after.digest] } : { ObjectWrite: [after.digest, after.owner] };
}

export function effectsBytes(outcome) {
  const { failure, changes, readOnlyShared, gasId } = outcome;
  const error = failure && { error: { [failure.kind]: failure.payload }, command: failure.command };
  const changedObjects = changes.map(({ objectId, before, after }) => [
    objectId,
    {
      inputState: before ? { Exist: [[before.version, before.digest], before.owner] } : { NotExist: true },
      outputState: outputState(after),
      idOperation: { [idOperation({ before, after })]: true },
    },
  ]);
  const V2 = {
    status: error ? { Failure: error } : { Success: true },
    executedEpoch: EPOCH,
    gasUsed: gasSummary(outcome),
    transactionDigest: outcome.digest,
    gasObjectIndex: gasId && changes.findIndex(({ objectId }) => objectId === gasId),
    dependencies: [],
    lamportVersion: outcome.version,
    changedObjects,
    unchangedConsensusObjects: readOnlyShared.map(({ objectId, version, digest }) => [
      objectId,
      { ReadOnlyRoot: [version, digest] },
    ]),
  };
  return bcs.TransactionEffects.serialize({ V2 }).toBytes();
}

export function ownerMessage({ AddressOwner, ObjectOwner, Shared }) {
  const { ADDRESS, OBJECT, SHARED, IMMUTABLE } = GrpcTypes.Owner_OwnerKind;
  if (Shared) return { kind: SHARED, version: BigInt(Shared.initialSharedVersion) };
  if (AddressOwner) return { kind: ADDRESS, address: AddressOwner };
  return ObjectOwner ? { kind: OBJECT, address: ObjectOwner } : { kind: IMMUTABLE };
}

function changeMessage({ objectId, before, after }) {
  const { ChangedObject_InputObjectState: Input, ChangedObject_OutputObjectState: Output } = GrpcTypes;
  const write = after?.package ? Output.PACKAGE_WRITE : Output.OBJECT_WRITE;
  return {
    objectId,
    objectType: (after ?? before).type,
    idOperation: GrpcTypes.ChangedObject_IdOperation[idOperation({ before, after }).toUpperCase()],
    inputState: before ? Input.EXISTS : Input.DOES_NOT_EXIST,
    inputVersion: before && BigInt(before.version),
    inputDigest: before?.digest,
    inputOwner: before && ownerMessage(before.owner),
    outputState: after ? write : Output.DOES_NOT_EXIST,
    outputVersion: after && BigInt(after.version),
    outputDigest: after?.digest,
    outputOwner: after?.content && ownerMessage(after.owner),
  };
}

/** Where gRPC's name for an error is not Rust's. */
const RENAMED = {
  MovePackageTooBig: 'PackageTooBig',
  SharedObjectOperationNotAllowed: 'ConsensusObjectOperationNotAllowed',
  InvalidUsageOfPureArg: 'InvalidUsageOfPureArgument',
};

function enumValue(values, name) {
  const letters = (RENAMED[name] ?? name).toUpperCase();
  return Object.entries(values).find(([key]) => key.replaceAll('_', '') === letters)[1];
}

function abortMessage({ raw, code, name, value, line, ...place }) {
  const location = { package: place.package, module: place.module, function: 0, instruction: 4 };
  const cleverError = name && {
    constantName: name,
    lineNumber: BigInt(line),
    errorCode: code === undefined ? undefined : BigInt(code),
    value: { oneofKind: 'rendered', rendered: value },
  };
  return { abortCode: raw, location: { ...location, functionName: place.function }, cleverError };
}

function errorDetails({ kind, payload, abort }) {
  const details = (oneofKind, value) => ({ oneofKind, [oneofKind]: value });
  const inner = (values) => enumValue(values, Object.keys(payload.kind ?? payload.upgradeError)[0]);
  switch (kind) {
    case 'MoveAbort':
      return details('abort', abortMessage(abort));
    case 'CommandArgumentError': {
      const kinds = GrpcTypes.CommandArgumentError_CommandArgumentErrorKind;
      return details('commandArgumentError', { argument: payload.argIdx, kind: inner(kinds) });
    }
    case 'TypeArgumentError': {
      const kinds = GrpcTypes.TypeArgumentError_TypeArgumentErrorKind;
      return details('typeArgumentError', { typeArgument: payload.argumentIdx, kind: inner(kinds) });
    }
    case 'PackageUpgradeError':
      return details('packageUpgradeError', { kind: inner(GrpcTypes.PackageUpgradeError_PackageUpgradeErrorKind) });
    case 'MovePackageTooBig':
      return details('sizeError', { size: BigInt(payload.objectSize), maxSize: BigInt(payload.maxObjectSize) });
    default:
      return { oneofKind: undefined };
  }
}

export function effectsMessage(outcome) {
  const { failure, readOnlyShared } = outcome;
  const error = failure && {
    kind: enumValue(GrpcTypes.ExecutionError_ExecutionErrorKind, failure.kind),
    description: failure.description,
    command: failure.command === undefined ? undefined : BigInt(failure.command),
    errorDetails: errorDetails(failure),
  };
  const changedObjects = outcome.changes.map(changeMessage);
  return GrpcTypes.TransactionEffects.create({
    bcs: { value: effectsBytes(outcome) },
    version: 2,
    status: { success: !error, error },
    epoch: BigInt(EPOCH),
    gasUsed: gasSummary(outcome),
    transactionDigest: outcome.digest,
    gasObject: changedObjects.find(({ objectId }) => objectId === outcome.gasId),
    lamportVersion: BigInt(outcome.version),
    changedObjects,
    unchangedConsensusObjects: readOnlyShared.map(({ objectId, version, digest }) => ({
      kind: GrpcTypes.UnchangedConsensusObject_UnchangedConsensusObjectKind.READ_ONLY_ROOT,
      objectId,
      version: BigInt(version),
      digest,
    })),
  });
}
