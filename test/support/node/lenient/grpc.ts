import { GrpcTypes } from '@mysten/sui/grpc';
import { id } from '../../files.ts';
import { DIGEST } from './ledger.ts';

const token = (text) => (text === undefined ? undefined : Buffer.from(text));
const cursorOf = (bytes) => (bytes ? Buffer.from(bytes).toString() : undefined);

const objectMessage = ({ objectId, type, content, objectBcs, owner }) => ({
  objectId,
  version: 1n,
  digest: DIGEST,
  objectType: type,
  owner: { kind: GrpcTypes.Owner_OwnerKind.ADDRESS, address: owner },
  contents: content && { value: content },
  bcs: objectBcs && { value: objectBcs },
});

function executed(transaction, { command, abort, failure }) {
  const cleverError = abort?.name && {
    constantName: abort.name,
    lineNumber: BigInt(abort.line),
    errorCode: abort.code === undefined ? undefined : BigInt(abort.code),
    value: { oneofKind: 'rendered', rendered: abort.value },
  };
  const location = abort && {
    package: abort.package,
    module: abort.module,
    function: 0,
    instruction: 4,
    functionName: abort.function,
  };
  const error = abort
    ? {
        kind: GrpcTypes.ExecutionError_ExecutionErrorKind.MOVE_ABORT,
        command: BigInt(command),
        errorDetails: { oneofKind: 'abort', abort: { abortCode: abort.raw, location, cleverError } },
      }
    : failure && { kind: GrpcTypes.ExecutionError_ExecutionErrorKind.INSUFFICIENT_GAS, description: failure };
  return { digest: DIGEST, transaction, effects: { epoch: 1n, status: { success: !error, error } } };
}

/** Each gives the messages of its response. */
const METHODS = {
  GetServiceInfo: (ledger) => [{ chainId: ledger.chainId }],
  BatchGetObjects: (ledger, { requests }) => [
    {
      objects: requests.map(({ objectId }) => {
        const object = ledger.objects.get(id(objectId));
        const error = { code: 5, message: `Object ${objectId} not found` };
        return {
          result: object ? { oneofKind: 'object', object: objectMessage(object) } : { oneofKind: 'error', error },
        };
      }),
    },
  ],
  ListOwnedObjects(ledger, { owner, objectType, pageToken }) {
    const { items, next } = ledger.page(ledger.owned(owner, objectType), cursorOf(pageToken));
    return [{ objects: items.map(objectMessage), nextPageToken: token(next) }];
  },
  ListDynamicFields(ledger, { parent, pageToken }) {
    const { items, next } = ledger.page(
      ledger.fields.filter(({ parentId }) => parentId === id(parent)),
      cursorOf(pageToken),
    );
    const { FIELD, OBJECT } = GrpcTypes.DynamicField_DynamicFieldKind;
    const dynamicFields = items.map(({ fieldId, key, value, childId }) => ({
      kind: childId ? OBJECT : FIELD,
      fieldId,
      childId,
      name: { name: key.type, value: key.bytes },
      valueType: value.type,
    }));
    return [{ dynamicFields, nextPageToken: token(next) }];
  },
  ListEvents(ledger, { filter, options }) {
    const descending = options.ordering === GrpcTypes.Ordering.DESCENDING;
    const events = ledger.eventsOfType(filter.terms[0].literals[0].predicate.eventType.eventType, descending);
    const { items, next } = ledger.page(events, cursorOf(descending ? options.before : options.after));
    const frames = items.map(({ type, bytes, index }) => ({
      event: {
        packageId: id('0xa'),
        module: 'm',
        sender: id('0xa11ce'),
        eventType: type,
        contents: { value: bytes },
        transactionDigest: DIGEST,
        eventIndex: index,
      },
    }));
    const { SCAN_LIMIT, LEDGER_TIP } = GrpcTypes.QueryEndReason;
    return [...frames, { watermark: { cursor: token(next) }, end: { reason: next ? SCAN_LIMIT : LEDGER_TIP } }];
  },
  SimulateTransaction(ledger, { transaction }) {
    const outcome = ledger.run(transaction);
    const commandOutputs = outcome.outputs.map((values) => ({
      returnValues: values.map((value) => ({ value: { value } })),
    }));
    return [{ transaction: executed(ledger.resolved(transaction), outcome), commandOutputs }];
  },
  ExecuteTransaction(ledger, { transaction }) {
    const empty = {
      sender: id('0xa11ce'),
      kind: { data: { oneofKind: 'programmableTransaction', programmableTransaction: {} } },
    };
    return [{ transaction: executed(empty, ledger.run(transaction)) }];
  },
};

function frame(flag, bytes) {
  const head = Buffer.from([flag, 0, 0, 0, 0]);
  head.writeUInt32BE(bytes.length, 1);
  return Buffer.concat([head, bytes]);
}

/** Answers one gRPC-web request, in its text or its binary form. */
export function answerGrpc(ledger, request, body, response) {
  const method = request.url.split('/').at(-1);
  const contentType = request.headers['content-type'];
  const isText = contentType.includes('text');
  const message = GrpcTypes[`${method}Request`].fromBinary(
    (isText ? Buffer.from(body.toString(), 'base64') : body).subarray(5),
  );
  const type = GrpcTypes[`${method}Response`];
  const frames = METHODS[method](ledger, message).map((reply) => frame(0, type.toBinary(type.create(reply))));
  const bytes = Buffer.concat([...frames, frame(0x80, Buffer.from('grpc-status: 0\r\n'))]);
  response.writeHead(200, { 'content-type': contentType }).end(isText ? bytes.toString('base64') : bytes);
}
