import { GrpcTypes } from '@mysten/sui/grpc';
import { id } from '../files.ts';
import { effectsBytes, effectsMessage } from './effects.ts';
import { Refusal } from './errors.ts';
import { eventsBetween, matches } from './events.ts';
import { EPOCH, GAS_PRICE } from './gas.ts';
import { balanceOf } from './objects.ts';
import { toBytes, toMessage } from './resolve.ts';
import { execute, simulate } from './transactions.ts';
import { COIN, isDatatype, isParameter, isReference, placeOf, withoutReference } from './types.ts';

const MOST_OBJECTS = 200;
const MOST_NODES = 50;

const base64 = (bytes) => bytes && Buffer.from(bytes).toString('base64');
const contents = (type, bytes) => ({ type: { repr: type }, bcs: base64(bytes) });
const pageInfo = (next) => ({ hasNextPage: next !== undefined, endCursor: next ?? null });

function ownerNode(owner) {
  const [[__typename, value]] = Object.entries(owner);
  return { __typename, address: { address: value }, initialSharedVersion: value.initialSharedVersion };
}

function objectNode({ objectId, version, digest, type, content, objectBcs, owner }) {
  const json = type.startsWith(`${COIN}<`) ? { id: objectId, balance: `${balanceOf({ content })}` } : undefined;
  return {
    address: objectId,
    version,
    digest,
    owner: ownerNode(owner),
    objectBcs: base64(objectBcs),
    contents: { ...contents(type, content), json },
    asMovePackage: type === 'package' ? {} : null,
    asMoveObject: type === 'package' ? null : { contents: { ...contents(type, content), json } },
  };
}

function ownedNodes(ledger, owner, type, cursor) {
  const { items, next } = ledger.page(ledger.owned(owner, type), cursor);
  return { address: { objects: { nodes: items.map(objectNode), pageInfo: pageInfo(next) } } };
}

const eventNode = (event) => ({
  transactionModule: { name: event.module, package: { address: event.package } },
  sender: { address: event.sender },
  contents: contents(event.type, event.bytes),
  transaction: { digest: event.digest },
  sequenceNumber: event.index,
});

/**
 * For a clever error GraphQL gives the N of `#[error(code = N)]` where there is one, and else the raw code.
 * Other failures come in gRPC's words here, where a real node has prose.
 */
function errorNode({ command, abort, description }) {
  if (!abort) return { message: description };
  return {
    message: `Error in ${command + 1}th command`,
    abortCode: `${abort.code ?? abort.raw}`,
    identifier: abort.name,
    constant: abort.value,
    sourceLineNumber: abort.line,
    instructionOffset: 4,
    module: { name: abort.module, package: { address: abort.package } },
    function: { name: abort.function },
  };
}

const transactionNode = (outcome) => ({
  digest: outcome.digest,
  transactionBcs: base64(toBytes(outcome.transaction)),
  transactionJson: GrpcTypes.Transaction.toJson(GrpcTypes.Transaction.create(toMessage(outcome.transaction))),
  signatures: outcome.signatures.map((signatureBytes) => ({ signatureBytes })),
  effects: {
    status: outcome.failure ? 'FAILURE' : 'SUCCESS',
    executionError: outcome.failure && errorNode(outcome.failure),
    epoch: { epochId: EPOCH },
    effectsBcs: base64(effectsBytes(outcome)),
    effectsJson: GrpcTypes.TransactionEffects.toJson(effectsMessage(outcome)),
    events: {
      nodes: outcome.events.slice(0, MOST_NODES).map(eventNode),
      pageInfo: { hasNextPage: outcome.events.length > MOST_NODES },
    },
  },
});

function signatureBody(type) {
  const typeParameters = type.args.map(signatureBody);
  if (isParameter(type)) return { typeParameter: Number(type.name.slice(1)) };
  if (!isDatatype(type)) return type.name === 'vector' ? { vector: typeParameters[0] } : type.name;
  const { address, module, name } = placeOf(type);
  return { datatype: { package: address, module, type: name, typeParameters } };
}

const signatureNode = (type) => ({
  signature: { ref: isReference(type) ? type.name : undefined, body: signatureBody(withoutReference(type)) },
});

const functionNode = ({ name, visibility, isEntry, typeParameters, parameters, returns }) => ({
  name,
  visibility: visibility.toUpperCase(),
  isEntry,
  typeParameters: typeParameters.map(({ constraints }) => ({
    constraints: constraints.map((ability) => ability.toUpperCase()),
  })),
  parameters: parameters.map(signatureNode),
  return: returns.map(signatureNode),
});

function simulateTransaction(ledger, { transaction, checksEnabled, doGasSelection }) {
  const message = GrpcTypes.Transaction.fromJson(transaction);
  const outcome = simulate(ledger, message, { checks: checksEnabled, doGasSelection });
  const outputs = outcome.outputs.map((values) => ({
    returnValues: values.map((value) => ({ value: { bcs: base64(value) } })),
  }));
  return { simulateTransaction: { effects: { transaction: transactionNode(outcome) }, outputs } };
}

const epochNode = () => ({
  epoch: { epochId: EPOCH, referenceGasPrice: `${GAS_PRICE}`, startTimestamp: new Date().toISOString() },
});

/** By the names that the SDK gives its queries. */
const OPERATIONS = {
  getChainIdentifier: (ledger) => ({ checkpoint: { digest: ledger.chainId } }),
  getReferenceGasPrice: epochNode,
  getCurrentSystemState: epochNode,
  multiGetObjects(ledger, { objectKeys }) {
    const objectIds = objectKeys.map(({ address }) => address);
    return {
      multiGetObjects: ledger.batch(objectIds, MOST_OBJECTS).map((object) => (object ? objectNode(object) : null)),
    };
  },
  getOwnedObjects: (ledger, { owner, filter, cursor }) => ownedNodes(ledger, owner, filter?.type, cursor),
  getCoins: (ledger, { owner, type, cursor }) => ownedNodes(ledger, owner, type, cursor),
  getBalance(ledger, variables) {
    const { coinType, balance, addressBalance } = ledger.balance(variables.owner, variables.coinType);
    const amounts = { totalBalance: `${balance}`, addressBalance: `${addressBalance}` };
    return { address: { balance: { coinType: { repr: coinType }, ...amounts } } };
  },
  getMoveFunction(ledger, place) {
    const declared = ledger.readable.functionAt({ ...place, package: id(place.package) });
    return { package: { module: { function: declared ? functionNode(declared) : null } } };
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
  listEvents(ledger, { filter = {}, first, last, after, before }) {
    if ((first ?? last) > MOST_NODES) throw new Refusal(`Page size is too large: ${first ?? last} > ${MOST_NODES}`);
    const found = eventsBetween(ledger, { after, before }).filter((event) => matches(event, filter));
    const page = last ? found.slice(-last) : found.slice(0, first);
    const isCut = page.length < found.length;
    const pageInfo = {
      hasNextPage: last ? Boolean(before) : isCut,
      hasPreviousPage: last ? isCut : Boolean(after),
      startCursor: page[0]?.cursor ?? null,
      endCursor: page.at(-1)?.cursor ?? null,
    };
    return { events: { nodes: page.map(eventNode), pageInfo } };
  },
  getTransactionBlock(ledger, { digest }) {
    const outcome = ledger.lookUp(digest);
    return { transaction: outcome ? transactionNode(outcome) : null };
  },
  simulateTransaction,
  resolveTransaction: simulateTransaction,
  async executeTransaction(ledger, { transactionDataBcs, signatures }) {
    const outcome = await execute(ledger, Buffer.from(transactionDataBcs, 'base64'), signatures);
    return { executeTransaction: { effects: { transaction: transactionNode(outcome) } } };
  },
};

export async function answerGraphql(ledger, { query, variables }) {
  const [, name] = /(?:query|mutation) (\w+)/.exec(query);
  try {
    if (!Object.hasOwn(OPERATIONS, name)) throw new Refusal(`The test node has no ${name}.`);
    return { data: await OPERATIONS[name](ledger, variables) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { data: null, errors: [{ message: error.message, extensions: { code: 'BAD_USER_INPUT' } }] };
  }
}
