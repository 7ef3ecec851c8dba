import { bcs } from '@mysten/sui/bcs';
import { GrpcTypes } from '@mysten/sui/grpc';
import { id } from '../../files.ts';
import { DIGEST } from './ledger.ts';

const base64 = (bytes) => bytes && Buffer.from(bytes).toString('base64');
const contents = (type, bytes) => ({ type: { repr: type }, bcs: base64(bytes) });
const pageInfo = (next) => ({ hasNextPage: next !== undefined, endCursor: next ?? null });

const objectNode = ({ objectId, type, content, objectBcs, owner }) => ({
  address: objectId,
  version: 1,
  digest: DIGEST,
  owner: { __typename: 'AddressOwner', address: { address: owner } },
  objectBcs: base64(objectBcs),
  contents: contents(type, content),
  asMovePackage: type === 'package' ? {} : null,
  asMoveObject: type === 'package' ? null : { contents: contents(type, content) },
});

const EFFECTS = bcs.TransactionEffects.serialize({
  V2: {
    status: { Success: true },
    executedEpoch: 1,
    gasUsed: { computationCost: 0, storageCost: 0, storageRebate: 0, nonRefundableStorageFee: 0 },
    transactionDigest: DIGEST,
    gasObjectIndex: null,
    eventsDigest: null,
    dependencies: [],
    lamportVersion: 2,
    changedObjects: [],
    unchangedConsensusObjects: [],
    auxDataDigest: null,
  },
}).toBase64();

/** For a clever error GraphQL gives the N of `#[error(code = N)]` where there is one, and else the raw code. */
function effects({ command, abort, failure }, more) {
  const executionError = abort
    ? {
        message: `Error in ${command + 1}th command`,
        abortCode: `${abort.code ?? abort.raw}`,
        identifier: abort.name,
        constant: abort.value,
        sourceLineNumber: abort.line,
        instructionOffset: 4,
        module: { name: abort.module, package: { address: abort.package } },
        function: { name: abort.function },
      }
    : failure && { message: failure };
  const status = executionError ? 'FAILURE' : 'SUCCESS';
  return {
    transaction: {
      digest: DIGEST,
      signatures: [],
      effects: { status, executionError, effectsBcs: EFFECTS, epoch: { epochId: 1 } },
      ...more,
    },
  };
}

/** The client takes only the inputs and the gas from a resolved transaction. */
function resolvedBcs({ sender, kind, gasPayment }) {
  const inputs = kind.data.programmableTransaction.inputs.map(({ pure, objectId, version, mutable }) =>
    pure
      ? { Pure: { bytes: base64(pure) } }
      : { Object: { SharedObject: { objectId, initialSharedVersion: version, mutable } } },
  );
  const { objects: payment, owner, price, budget } = gasPayment;
  const data = {
    sender,
    kind: { ProgrammableTransaction: { inputs, commands: [] } },
    gasData: { payment, owner, price, budget },
    expiration: { None: true },
  };
  return bcs.TransactionData.serialize({ V1: data }).toBase64();
}

const OPERATIONS = {
  getChainIdentifier: (ledger) => ({ checkpoint: { digest: ledger.chainId } }),
  multiGetObjects: (ledger, { objectKeys }) => ({
    multiGetObjects: objectKeys.map(({ address }) =>
      ledger.objects.has(id(address)) ? objectNode(ledger.objects.get(id(address))) : null,
    ),
  }),
  getOwnedObjects(ledger, { owner, filter, cursor }) {
    const { items, next } = ledger.page(ledger.owned(owner, filter.type), cursor);
    return { address: { objects: { nodes: items.map(objectNode), pageInfo: pageInfo(next) } } };
  },
  getDynamicFields(ledger, { parentId, cursor }) {
    const { items, next } = ledger.page(
      ledger.fields.filter((field) => field.parentId === id(parentId)),
      cursor,
    );
    const nodes = items.map(({ key, value, childId }) => ({
      name: contents(key.type, key.bytes),
      value: childId
        ? { __typename: 'MoveObject', address: childId, contents: contents(value.type) }
        : { __typename: 'MoveValue', ...contents(value.type) },
    }));
    return { address: { dynamicFields: { nodes, pageInfo: pageInfo(next) } } };
  },
  listEvents(ledger, { filter, last, after, before }) {
    const { items, next } = ledger.page(ledger.eventsOfType(filter.type, last !== undefined), last ? before : after);
    const nodes = items.map(({ type, bytes, index }) => ({
      transactionModule: { name: 'm', package: { address: id('0xa') } },
      sender: { address: id('0xa11ce') },
      contents: contents(type, bytes),
      transaction: { digest: DIGEST },
      sequenceNumber: index,
    }));
    const backwards = { hasPreviousPage: next !== undefined, startCursor: next ?? null };
    return { events: last ? { nodes: nodes.reverse(), pageInfo: backwards } : { nodes, pageInfo: pageInfo(next) } };
  },
  simulateTransaction(ledger, { transaction }) {
    const outcome = ledger.run(GrpcTypes.Transaction.fromJson(transaction));
    const outputs = outcome.outputs.map((values) => ({
      returnValues: values.map((value) => ({ value: { bcs: base64(value) } })),
    }));
    return { simulateTransaction: { effects: effects(outcome), outputs } };
  },
  resolveTransaction(ledger, variables) {
    const transaction = GrpcTypes.Transaction.fromJson(variables.transaction);
    return {
      simulateTransaction: {
        effects: effects(ledger.run(transaction), { transactionBcs: resolvedBcs(ledger.resolved(transaction)) }),
      },
    };
  },
  executeTransaction: (ledger, { transactionDataBcs }) => ({
    executeTransaction: { effects: effects(ledger.run({ bcs: { value: Buffer.from(transactionDataBcs, 'base64') } })) },
  }),
};

export function answerGraphql(ledger, body, response) {
  const { query, variables } = JSON.parse(body);
  const data = OPERATIONS[/(?:query|mutation) (\w+)/.exec(query)[1]](ledger, variables);
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify({ data }));
}
