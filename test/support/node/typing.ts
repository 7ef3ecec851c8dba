// Sui's `loading` and `typing/translate` passes (static_programmable_transactions in sui-adapter).
import { withdrawalOf } from './admission.ts';
import { argumentsOf, objectInput } from './commands.ts';
import { argumentError, Failure, mapCommands } from './errors.ts';
import {
  BALANCE,
  COIN,
  GAS_COIN,
  instantiate,
  isDatatype,
  isReference,
  parseTag,
  partsOf,
  placeOf,
  TX_CONTEXT,
  tagOf,
  typeNamed,
  UPGRADE_CAP,
  UPGRADE_RECEIPT,
  UPGRADE_TICKET,
  WITHDRAWAL,
  withoutReference,
} from './types.ts';

/**
 * Gives each command its `uses` and its `results`.
 * A slot holds one value: `{ kind, type }`, where the kind is gas, context, object, withdrawal, pure, receiving or result.
 * A use is `{ slot, index, type, mode }`: the argument's number, the type that it is taken as, and move, copy or borrow.
 */
export function typeTransaction(chain, transaction) {
  const typing = new Typing(chain, transaction);
  mapCommands(transaction.commands, (command) => typing.add(command));
  return { gas: typing.gas, inputs: typing.inputs, commands: typing.commands };
}

class Typing {
  gas = { kind: 'gas', type: parseTag(GAS_COIN) };
  context = { kind: 'context', type: typeNamed(TX_CONTEXT) };
  commands = [];

  constructor(chain, transaction) {
    this.chain = chain;
    this.inputs = transaction.inputs.map((input) => this.#inputSlot(input, transaction));
  }

  #inputSlot(input, transaction) {
    if (input.Pure) return { kind: 'pure', bytes: Buffer.from(input.Pure.bytes, 'base64'), byType: new Map() };
    if (input.FundsWithdrawal) {
      const withdrawal = withdrawalOf(input.FundsWithdrawal, transaction);
      const type = typeNamed(WITHDRAWAL, typeNamed(BALANCE, this.chain.loadTag(withdrawal.coinType)));
      return { kind: 'withdrawal', type, withdrawal };
    }
    const object = this.chain.objectAt(objectInput(input).objectId);
    if (input.Object.Receiving) return { kind: 'receiving', object, byType: new Map() };
    const isMutable = input.Object.SharedObject?.mutable ?? !object.owner.Immutable;
    return { kind: 'object', type: parseTag(object.type), object, isMutable };
  }

  add(command) {
    const slots = argumentsOf(command).map((argument, index) => this.#slotOf(argument, index));
    const { returns = [], ...typed } = this[command.$kind](command[command.$kind], slots);
    const results = returns.map((type) => ({ kind: 'result', type }));
    this.commands.push({ kind: command.$kind, source: command[command.$kind], results, ...typed });
  }

  #slotOf({ GasCoin, Input, Result, NestedResult }, index) {
    if (GasCoin) return this.gas;
    const [idx, secondaryIdx] = NestedResult ?? [Input ?? Result];
    const found = Input === undefined ? this.commands[idx]?.results : this.inputs[idx];
    if (!found) throw argumentError(index, 'IndexOutOfBounds', { payload: { idx } });
    if (Input !== undefined) return found;
    if (!NestedResult && found.length !== 1) {
      throw argumentError(index, 'InvalidResultArity', { payload: { resultIdx: idx } });
    }
    const slot = found[secondaryIdx ?? 0];
    if (!slot) throw argumentError(index, 'SecondaryIndexOutOfBounds', { payload: { resultIdx: idx, secondaryIdx } });
    return slot;
  }

  #use(input, index, type) {
    const wanted = withoutReference(type);
    const slot = input.byType ? slotAs(input, wanted) : input;
    const isCopyable = this.chain.has(wanted, 'copy');
    const fits =
      tagOf(withoutReference(slot.type)) === tagOf(wanted) &&
      !(slot.type.name === '&' && type.name === '&mut') &&
      (!isReference(slot.type) || isReference(type) || isCopyable);
    if (!fits) {
      throw argumentError(index, 'TypeMismatch', { message: `expected ${tagOf(type)}, got ${tagOf(slot.type)}` });
    }
    if (isReference(type)) return { slot, index, type, mode: 'borrow' };
    return { slot, index, type, mode: isCopyable ? 'copy' : 'move' };
  }

  /** An argument that must bring its own type, and so cannot be bytes. */
  #useObject(slot, index, abilities, error) {
    if (!slot.type || !this.chain.satisfies([slot.type], [{ constraints: abilities }]))
      throw argumentError(index, error);
    return this.#use(slot, index, slot.type);
  }

  #borrowCoin(slot) {
    const type = slot.type && withoutReference(slot.type);
    if (type?.name !== COIN) throw argumentError(0, 'TypeMismatch');
    return this.#use(slot, 0, typeNamed('&mut', type));
  }

  MoveCall(call, slots) {
    const { chain } = this;
    const typeArguments = call.typeArguments.map((tag, index) => chain.loadTag(tag, index));
    const home = chain.packageAt(call.package);
    const declared = chain.functionAt(call);
    if (!declared) throw new Failure('FunctionNotFound', true, `There is no ${call.module}::${call.function}.`);
    checkLinkage(chain, home, typeArguments);
    const { typeParameters } = declared;
    if (typeArguments.length !== typeParameters.length || !chain.satisfies(typeArguments, typeParameters)) {
      throw new Failure('VMVerificationOrDeserializationError', true, 'The type arguments do not fit the function.');
    }
    const load = (type) => instantiate(chain.link(home, type), typeArguments);
    const parameters = declared.parameters.map(load);
    const isContext = (type) => isReference(type) && type.args[0].name === TX_CONTEXT;
    if (parameters.filter((type) => !isContext(type)).length !== slots.length) throw new Failure('ArityMismatch');
    let passed = 0;
    const uses = parameters.map((type, position) =>
      isContext(type) ? this.#use(this.context, position, type) : this.#use(slots[passed], passed++, type),
    );
    return { uses, returns: declared.returns.map(load), declared, typeArguments };
  }

  TransferObjects(_, slots) {
    const objects = slots
      .slice(0, -1)
      .map((slot, index) => this.#useObject(slot, index, ['key', 'store'], 'InvalidTransferObject'));
    return { uses: [...objects, this.#use(slots.at(-1), objects.length, typeNamed('address'))] };
  }

  SplitCoins(_, [coin, ...amounts]) {
    const source = this.#borrowCoin(coin);
    const uses = [source, ...amounts.map((slot, index) => this.#use(slot, index + 1, typeNamed('u64')))];
    return { uses, returns: amounts.map(() => source.type.args[0]) };
  }

  MergeCoins(_, [coin, ...others]) {
    const target = this.#borrowCoin(coin);
    return { uses: [target, ...others.map((slot, index) => this.#use(slot, index + 1, target.type.args[0]))] };
  }

  MakeMoveVec({ type: tag }, slots) {
    const type = tag
      ? this.chain.loadTag(tag)
      : this.#useObject(slots[0], 0, ['key'], 'InvalidMakeMoveVecNonObjectArgument').type;
    return { uses: slots.map((slot, index) => this.#use(slot, index, type)), returns: [typeNamed('vector', type)] };
  }

  Publish() {
    return { uses: [], returns: [typeNamed(UPGRADE_CAP)] };
  }

  Upgrade(_, [ticket]) {
    return { uses: [this.#use(ticket, 0, typeNamed(UPGRADE_TICKET))], returns: [typeNamed(UPGRADE_RECEIPT)] };
  }
}

/** Bytes and receiving references take their type from each use, and are a separate value for each type. */
function slotAs({ byType, ...input }, type) {
  if (!byType.has(tagOf(type))) byType.set(tagOf(type), { ...input, type });
  return byType.get(tagOf(type));
}

/** The called version is the one that runs, so it cannot be given a type that a later version of it added. */
function checkLinkage(chain, home, typeArguments) {
  for (const type of typeArguments.flatMap(partsOf).filter(isDatatype)) {
    const origin = chain.packageAt(placeOf(type).address);
    if (origin.originalId === home.originalId && origin.version > home.version) throw new Failure('InvalidLinkage');
  }
}
