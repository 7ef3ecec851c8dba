import { GrpcStatusCode, GrpcTypes } from '@mysten/sui/grpc';
import { id } from '../files.ts';
import { effectsMessage, ownerMessage } from './effects.ts';
import { Refusal } from './errors.ts';
import { eventsBetween, matches } from './events.ts';
import { functionMessage } from './framework.ts';
import { EPOCH, GAS_PRICE } from './gas.ts';
import { balanceOf } from './objects.ts';
import { toBytes, toMessage } from './resolve.ts';
import { execute, simulate } from './transactions.ts';
import { COIN } from './types.ts';

const MOST_OBJECTS = 1000;

const token = (text) => (text === undefined ? undefined : Buffer.from(text));
const cursorOf = (bytes) => (bytes ? Buffer.from(bytes).toString() : undefined);

const objectMessage = ({ objectId, version, digest, type, content, objectBcs, owner }) => ({
  objectId,
  version: BigInt(version),
  digest,
  objectType: type,
  owner: ownerMessage(owner),
  contents: content && { value: content },
  bcs: objectBcs && { value: objectBcs },
  balance: type.startsWith(`${COIN}<`) ? balanceOf({ content }) : undefined,
});

const eventMessage = (event) => ({
  packageId: event.package,
  module: event.module,
  sender: event.sender,
  eventType: event.type,
  contents: { value: event.bytes },
  transactionDigest: event.digest,
  eventIndex: event.index,
});

const executedMessage = (outcome) => ({
  digest: outcome.digest,
  transaction: { ...toMessage(outcome.transaction), bcs: { value: toBytes(outcome.transaction) } },
  signatures: outcome.signatures.map((signature) => ({ bcs: { value: Buffer.from(signature, 'base64') } })),
  effects: effectsMessage(outcome),
  events: { events: outcome.events.map(eventMessage) },
});

/** Each gives its response, or the messages of a stream. */
const METHODS = {
  GetServiceInfo: (ledger) => ({ chainId: ledger.chainId, epoch: BigInt(EPOCH) }),
  GetEpoch() {
    const epoch = { epoch: BigInt(EPOCH), referenceGasPrice: GAS_PRICE };
    return { epoch: { ...epoch, systemState: { ...epoch, epochStartTimestampMs: BigInt(Date.now()) } } };
  },
  BatchGetObjects(ledger, { requests }) {
    const objectIds = requests.map(({ objectId }) => objectId);
    const objects = ledger.batch(objectIds, MOST_OBJECTS).map((object, index) => {
      const error = { code: GrpcStatusCode.NOT_FOUND, message: `Object ${objectIds[index]} not found` };
      return {
        result: object ? { oneofKind: 'object', object: objectMessage(object) } : { oneofKind: 'error', error },
      };
    });
    return { objects };
  },
  ListOwnedObjects(ledger, { owner, objectType, pageToken }) {
    const { items, next } = ledger.page(ledger.owned(owner, objectType), cursorOf(pageToken));
    return { objects: items.map(objectMessage), nextPageToken: token(next) };
  },
  GetBalance: (ledger, { owner, coinType }) => ({ balance: ledger.balance(owner, coinType) }),
  GetFunction(ledger, { packageId, moduleName, name }) {
    const declared = ledger.readable.functionAt({ package: id(packageId), module: moduleName, function: name });
    if (!declared) throw new Refusal(`Function ${packageId}::${moduleName}::${name} not found`, 'NOT_FOUND');
    return { function: functionMessage(declared) };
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
    return { dynamicFields, nextPageToken: token(next) };
  },
  ListEvents(ledger, { filter, options }) {
    const { eventType, sender, emitModule } = filter?.terms[0].literals[0].predicate ?? {};
    const wanted = { type: eventType?.eventType, sender: sender?.address, module: emitModule?.module };
    const range = eventsBetween(ledger, { after: cursorOf(options.after), before: cursorOf(options.before) });
    if (options.ordering === GrpcTypes.Ordering.DESCENDING) range.reverse();
    const scanned = range.slice(0, ledger.scanLimit);
    const found = scanned.filter((event) => matches(event, wanted)).slice(0, options.limit);
    const watermark = (event) => ({ cursor: token(event?.cursor) });
    const frames = found.map((event) => ({ event: eventMessage(event), watermark: watermark(event) }));
    const { ITEM_LIMIT, SCAN_LIMIT, LEDGER_TIP } = GrpcTypes.QueryEndReason;
    if (found.length === options.limit) return [...frames, { end: { reason: ITEM_LIMIT } }];
    const reason = scanned.length < range.length ? SCAN_LIMIT : LEDGER_TIP;
    return [...frames, { watermark: watermark(scanned.at(-1)), end: { reason } }];
  },
  GetTransaction(ledger, { digest }) {
    const outcome = ledger.lookUp(digest);
    if (!outcome) throw new Refusal(`Transaction ${digest} not found`, 'NOT_FOUND');
    return { transaction: executedMessage(outcome) };
  },
  SimulateTransaction(ledger, { transaction, checks, doGasSelection }) {
    const { DISABLED } = GrpcTypes.SimulateTransactionRequest_TransactionChecks;
    const outcome = simulate(ledger, transaction, { checks: checks !== DISABLED, doGasSelection });
    const commandOutputs = outcome.outputs.map((values) => ({
      returnValues: values.map((value) => ({ value: { value } })),
    }));
    return { transaction: executedMessage(outcome), commandOutputs };
  },
  async ExecuteTransaction(ledger, { transaction, signatures }) {
    const inBase64 = signatures.map(({ bcs }) => Buffer.from(bcs.value).toString('base64'));
    return { transaction: executedMessage(await execute(ledger, transaction.bcs.value, inBase64)) };
  },
};

function frame(flag, bytes) {
  const head = Buffer.from([flag, 0, 0, 0, 0]);
  head.writeUInt32BE(bytes.length, 1);
  return Buffer.concat([head, bytes]);
}

async function replyTo(ledger, method, bytes) {
  if (!Object.hasOwn(METHODS, method)) throw new Refusal(`The test node has no ${method}.`, 'UNIMPLEMENTED');
  const replies = [await METHODS[method](ledger, GrpcTypes[`${method}Request`].fromBinary(bytes))].flat();
  const type = GrpcTypes[`${method}Response`];
  const frames = replies.map((reply) => frame(0, type.toBinary(type.create(reply))));
  return Buffer.concat([...frames, frame(0x80, Buffer.from('grpc-status: 0\r\n'))]);
}

/** Answers one gRPC-web request, in its text or its binary form. */
export async function answerGrpc(ledger, request, body, response) {
  const headers = { 'content-type': request.headers['content-type'] };
  const isText = headers['content-type'].includes('text');
  const message = Uint8Array.from((isText ? Buffer.from(body.toString(), 'base64') : body).subarray(5));
  try {
    const bytes = await replyTo(ledger, request.url.split('/').at(-1), message);
    response.writeHead(200, headers).end(isText ? bytes.toString('base64') : bytes);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const status = { 'grpc-status': GrpcStatusCode[error.code], 'grpc-message': encodeURIComponent(error.message) };
    response.writeHead(200, { ...headers, ...status }).end();
  }
}
