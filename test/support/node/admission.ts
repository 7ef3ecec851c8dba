// What Sui checks before it takes a transaction: `validity_check` in sui-types, and sui-transaction-checks.
import { verifyTransactionSignature } from '@mysten/sui/verify';
import { id } from '../files.ts';
import { argumentsOf, LIMITS, objectInput, tagsOf } from './commands.ts';
import { inputError, Refusal } from './errors.ts';
import { computationCost, EPOCH, GAS_PRICE, MAX_BUDGET, totalOf } from './gas.ts';
import { GAS_COIN, isDatatype, normalizeTag, parseTag, partsOf, placeOf, SUI } from './types.ts';

const RANDOM = id('0x8');
const READ_ONLY = [id('0x6'), RANDOM, id('0xacc')];

function ensure(condition, message) {
  if (!condition) throw inputError(message);
}
const ensureBelow = (count, limit, what) => ensure(count < limit, `Size limit exceeded: ${what} is ${limit}`);

/** Only execution sees the signed form. */
export async function checkSigned({ sender, gasData }, bytes, signatures) {
  const { transactionBytes: most } = LIMITS;
  ensure(
    bytes.length <= most,
    `Size limit exceeded: serialized transaction size exceeded maximum of ${most} is ${bytes.length}`,
  );
  const invalid = (message) => new Refusal(`Invalid user signature: ${message}`);
  const required = new Set([sender, gasData.owner]);
  if (signatures.length !== required.size) {
    throw invalid(`Expect ${required.size} signer signatures but got ${signatures.length}`);
  }
  for (const signature of signatures) {
    const key = await verifyTransactionSignature(bytes, signature).catch(() => {
      throw invalid('Signature is not valid');
    });
    required.delete(key.toSuiAddress());
  }
  if (required.size > 0) throw invalid(`Required Signature from ${[...required][0]} is absent`);
}

/** With `checks` off, owners go unchecked, as in `check_dev_inspect_input`. */
export function admit(transaction, { ledger, chain, checks }) {
  checkShape(transaction);
  checkExpiration(transaction, ledger);
  checkPackages(transaction, chain);
  checkWithdrawals(transaction, ledger);
  checkGas(transaction, { ledger, chain, checks });
  const gasIds = transaction.gasData.payment.map(({ objectId }) => objectId);
  for (const input of transaction.inputs.filter(objectInput)) {
    const object = load(chain, objectInput(input));
    ensure(
      !gasIds.includes(object.objectId),
      `Mutable object ${object.objectId} cannot appear more than one in one transaction`,
    );
    if (checks) checkOwner(input.Object, object, transaction.sender);
  }
}

function checkShape({ inputs, commands }) {
  ensureBelow(commands.length, LIMITS.commands, 'maximum commands in a programmable transaction');
  const objectIds = inputs.filter(objectInput).map((input) => objectInput(input).objectId);
  ensure(new Set(objectIds).size === objectIds.length, "The transaction inputs contain duplicated ObjectRef's");
  ensureBelow(objectIds.length - 1, LIMITS.inputObjects, 'maximum input + receiving objects in a transaction');
  for (const { Pure } of inputs) {
    if (Pure) ensureBelow(Buffer.byteLength(Pure.bytes, 'base64'), LIMITS.pureBytes, 'maximum pure argument size');
  }
  const publications = commands.filter(({ Publish, Upgrade }) => Publish ?? Upgrade).length;
  ensure(
    publications <= LIMITS.publications,
    `${LIMITS.publications} max publish/upgrade commands allowed, ${publications} provided`,
  );
  commands.forEach(checkCommandShape);

  const random = inputs.findIndex((input) => input.Object?.SharedObject?.objectId === RANDOM);
  const firstUse = commands.findIndex((command) => argumentsOf(command).some(({ Input }) => Input === random));
  ensure(
    firstUse === -1 || commands.slice(firstUse + 1).every((command) => command.TransferObjects ?? command.MergeCoins),
    'Commands following a command with Random can only be TransferObjects or MergeCoins',
  );
}

function checkCommandShape(command) {
  const { MoveCall, TransferObjects, SplitCoins, MergeCoins, MakeMoveVec } = command;
  const published = command.Publish ?? command.Upgrade;
  const list =
    MoveCall?.arguments ??
    TransferObjects?.objects ??
    SplitCoins?.amounts ??
    MergeCoins?.sources ??
    MakeMoveVec?.elements ??
    published.modules;
  ensure(
    list.length > 0 || MoveCall || MakeMoveVec?.type,
    'TransferObjects, MergeCoin, and Publish cannot have empty arguments. If MakeMoveVec has empty arguments, it must have a type specified',
  );
  if (published) {
    ensureBelow(list.length, LIMITS.modules, 'maximum modules in a programmable transaction upgrade command');
    ensureBelow(published.dependencies.length, LIMITS.dependencies, 'maximum package dependencies');
  }
  ensureBelow(list.length, LIMITS.arguments, 'maximum arguments in a programmable transaction command');
  ensureBelow(typesIn(command).length, LIMITS.typeArguments, 'maximum type arguments in a call transaction');
}

const typesIn = (command) => tagsOf(command).map(parseTag).flatMap(partsOf);

function checkExpiration({ expiration: { Epoch, ValidDuring } }, { chainId }) {
  if (Number(Epoch ?? ValidDuring?.maxEpoch ?? EPOCH) < EPOCH) throw new Refusal('Transaction Expired');
  ensure(
    !ValidDuring || ValidDuring.chain === chainId,
    `Transaction chain ID ${ValidDuring?.chain} does not match network chain ID ${chainId}.`,
  );
}

function checkPackages({ commands }, chain) {
  for (const command of commands) {
    const named = [
      (command.MoveCall ?? command.Upgrade)?.package,
      ...((command.Publish ?? command.Upgrade)?.dependencies ?? []),
      ...typesIn(command)
        .filter(isDatatype)
        .map((type) => placeOf(type).address),
    ];
    for (const packageId of named.filter((packageId) => packageId && !chain.packageAt(packageId))) {
      ensure(!chain.objectAt(packageId), `A move package is expected, instead a move object is passed: ${packageId}`);
      throw inputError(`Dependent package not found on-chain: ${packageId}`);
    }
  }
}

/** Whose address balance a withdrawal draws on, and for how much. */
export function withdrawalOf({ reservation, typeArg, withdrawFrom }, { sender, gasData }) {
  const owner = withdrawFrom.Sponsor ? gasData.owner : sender;
  return { owner, coinType: normalizeTag(typeArg.Balance), amount: BigInt(reservation.MaxAmountU64) };
}

function checkWithdrawals(transaction, ledger) {
  const withdrawals = transaction.inputs
    .filter((input) => input.FundsWithdrawal)
    .map((input) => withdrawalOf(input.FundsWithdrawal, transaction));
  for (const { owner, coinType, amount } of withdrawals) {
    ensure(amount > 0n, 'Invalid withdraw reservation: Balance withdraw reservation amount must be non-zero');
    const total = withdrawals
      .filter((other) => other.owner === owner && other.coinType === coinType)
      .reduce((sum, other) => sum + other.amount, 0n);
    ensure(
      total <= ledger.addressBalance(owner, coinType),
      `Invalid withdraw reservation: Available amount in account for ${owner} is less than requested: ${total}`,
    );
  }
}

function checkGas({ gasData, expiration, inputs }, { ledger, chain, checks }) {
  const { owner, payment } = gasData;
  const [price, budget] = [BigInt(gasData.price), BigInt(gasData.budget)];
  ensure(price >= GAS_PRICE, `Gas price ${price} under reference gas price (RGP) ${GAS_PRICE}`);
  ensure(budget <= MAX_BUDGET, `Gas budget: ${budget} is higher than max: ${MAX_BUDGET}`);
  ensure(budget >= computationCost(price), `Gas budget: ${budget} is lower than min: ${computationCost(price)}`);
  ensureBelow(payment.length - 1, LIMITS.gasCoins, 'maximum number of gas payment objects');
  const coins = payment.map((reference) => load(chain, reference));
  for (const [index, coin] of coins.entries()) {
    ensure(coin.type === GAS_COIN, `Object ${coin.objectId} is not a gas object`);
    ensure(
      coins.indexOf(coin) === index,
      `Mutable object ${coin.objectId} cannot appear more than one in one transaction`,
    );
    if (!checks) continue;
    ensure(coin.owner.AddressOwner, `Gas object is not an owned object with owner: ${Object.keys(coin.owner)}`);
    checkOwner({ ImmOrOwnedObject: payment[index] }, coin, owner);
  }
  const available = coins.length > 0 ? totalOf(coins) : ledger.addressBalance(owner, SUI);
  ensure(available >= budget, `Balance of gas object ${available} is lower than the needed amount: ${budget}`);
  const isOwned = ({ Object: input }) => chain.objectAt(input?.ImmOrOwnedObject?.objectId)?.owner.AddressOwner;
  ensure(
    !checks || coins.length > 0 || expiration.ValidDuring || inputs.some(isOwned),
    'Invalid transaction expiration: Transactions must either have address-owned inputs, or a ValidDuring expiration with at most two epochs of validity',
  );
}

/** A shared input names no version. The node keeps no old versions, so even a simulation cannot use one. */
function load(chain, { objectId, version, digest }) {
  const object = chain.objectAt(objectId);
  const wanted = Number(version ?? object?.version);
  ensure(
    wanted <= object?.version,
    `Could not find the referenced object ${objectId} at version ${version ? `Some(SequenceNumber(${version}))` : 'None'}`,
  );
  ensure(
    wanted === object.version,
    `Transaction needs to be rebuilt because object ${objectId} version ${version} (${digest}) is unavailable for consumption, current version: ${object.version}`,
  );
  ensure(!object.package, `A move object is expected, instead a move package is passed: ${objectId}`);
  return object;
}

function checkOwner({ ImmOrOwnedObject, SharedObject, Receiving }, { objectId, owner, digest }, signer) {
  if (SharedObject) {
    ensure(
      !(SharedObject.mutable && READ_ONLY.includes(objectId)),
      'Mutable parameter provided, immutable parameter expected',
    );
    ensure(owner.Shared, 'Object used as shared is not shared');
    ensure(
      Number(SharedObject.initialSharedVersion) === owner.Shared.initialSharedVersion,
      'Wrong initial version given for shared object',
    );
    return;
  }
  ensure(
    (ImmOrOwnedObject ?? Receiving).digest === digest,
    `Invalid Object digest for object ${objectId}. Expected digest : ${digest}`,
  );
  ensure(
    !owner.ObjectOwner,
    `Object ${objectId} is owned by object ${owner.ObjectOwner}. Objects owned by other objects cannot be used as input arguments`,
  );
  if (Receiving) {
    ensure(!owner.Shared, 'Object used as shared is not shared');
    ensure(!owner.Immutable, 'Immutable parameter provided, mutable parameter expected');
    return;
  }
  ensure(!owner.Shared, 'Object used as owned is not owned');
  ensure(
    owner.Immutable || owner.AddressOwner === signer,
    `Transaction was not signed by the correct sender: Object ${objectId} is owned by account address ${owner.AddressOwner}, but given owner/signer address is ${signer}`,
  );
}
