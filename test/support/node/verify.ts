// The passes of `typing/verify` in sui-adapter, in their order, over what `typeTransaction` gives.
import { argumentError, Failure, mapCommands } from './errors.ts';
import { SYSTEM_NAMES } from './framework.ts';
import { isReference, RECEIVING, tagOf } from './types.ts';
import { isPure, isValueOf } from './values.ts';

/** Functions whose type argument must be the calling module's own, so that no command can call them. */
const PRIVATE_GENERICS = [
  'std::internal::permit',
  'sui::event::emit',
  'sui::event::emit_authenticated',
  'sui::coin_registry::new_currency',
  ...['transfer', 'freeze_object', 'share_object', 'receive', 'party_transfer'].map((name) => `sui::transfer::${name}`),
];

/** A call to the framework as `sui::coin::split`. */
export const frameworkName = (call) => `${SYSTEM_NAMES.get(call.package)}::${call.module}::${call.function}`;

/** With `checks` off, any bytes make any value, any function can be called, and any value can be left over. */
export function verify(chain, commands, { checks }) {
  mapCommands(commands, (command) => {
    for (const use of command.uses) checkInput(chain, command, use, { checks });
  });
  mapCommands(commands, (command) => command.kind === 'MoveCall' && checkFunction(command, { checks }));
  const lastUses = new Map(commands.flatMap(({ uses }) => uses.map((use) => [use.slot, use])));
  checkMemory(commands, lastUses);
  if (!checks) return;
  // The last copy of a value takes it.
  const consumes = (use) => use.mode === 'move' || (use.mode === 'copy' && lastUses.get(use.slot) === use);
  checkDrops(chain, commands, (slot) => lastUses.has(slot) && consumes(lastUses.get(slot)));
  checkPrivateEntries(chain, commands, consumes);
}

function checkInput(chain, command, { slot, index, type, mode }, { checks }) {
  const refuse = (kind) => argumentError(index, kind, { message: `${kind}, for ${tagOf(type)}` });
  if (slot.kind === 'pure') {
    if (checks && !isPure(slot.type)) throw refuse('InvalidUsageOfPureArg');
    if (!isValueOf(chain, slot.type, slot.bytes)) throw refuse('InvalidBCSBytes');
  }
  if (slot.kind === 'receiving' && slot.type.name !== RECEIVING) throw refuse('TypeMismatch');
  if (slot.kind === 'object' && !slot.isMutable) {
    if (type.name === '&mut') throw refuse('InvalidObjectByMutRef');
    if (mode === 'move') throw refuse('InvalidObjectByValue');
  }
  const mayTakeGas = command.kind === 'TransferObjects' || frameworkName(command.source) === 'sui::coin::send_funds';
  if (slot.kind === 'gas' && mode === 'move' && !mayTakeGas) throw refuse('InvalidGasCoinUsage');
}

function checkFunction({ source, declared, results }, { checks }) {
  // Protocol 138, the SDK's latest, has `allow_references_in_ptbs` off.
  const idx = results.findIndex(({ type }) => isReference(type));
  if (checks && idx !== -1) throw new Failure('InvalidPublicFunctionReturnType', { idx });
  const isHidden = declared.visibility !== 'public' && !declared.isEntry;
  if ((checks && isHidden) || PRIVATE_GENERICS.includes(frameworkName(source))) {
    throw new Failure('NonEntryFunctionInvoked');
  }
}

/** A returned reference borrows from the references that its call took, until its last use. */
function checkMemory(commands, lastUses) {
  const moved = new Set();
  const lenders = new Map();
  const reaches = (borrower, slot) => borrower === slot || lenders.get(borrower)?.has(slot);
  const alive = new Set();
  mapCommands(commands, ({ uses, results }) => {
    const borrows = [];
    for (const use of uses) {
      const { slot, index, mode } = use;
      const borrowers = [...alive, ...borrows.map((borrow) => borrow.slot)];
      if (mode === 'move' && borrowers.some((borrower) => reaches(borrower, slot))) {
        throw argumentError(index, 'CannotMoveBorrowedValue');
      }
      if (moved.has(slot)) throw argumentError(index, 'ArgumentWithoutValue');
      if (mode === 'move') moved.add(slot);
      if (mode === 'borrow') borrows.push(use);
      if (lastUses.get(slot) === use) alive.delete(slot);
    }
    const writes = borrows.filter(({ type }) => type.name === '&mut');
    for (const write of writes) {
      const isShared = borrows.some((other) => other !== write && reaches(other.slot, write.slot));
      const isExtended = [...alive].some((borrower) => lenders.get(borrower).has(write.slot));
      if (isShared || isExtended) throw argumentError(write.index, 'InvalidReferenceArgument');
    }
    for (const result of results.filter((slot) => isReference(slot.type) && lastUses.has(slot))) {
      const sources = result.type.name === '&mut' ? writes : borrows;
      lenders.set(result, new Set(sources.flatMap(({ slot }) => [slot, ...(lenders.get(slot) ?? [])])));
      alive.add(result);
    }
  });
}

function checkDrops(chain, commands, isConsumed) {
  for (const [resultIdx, { results }] of commands.entries()) {
    const secondaryIdx = results.findIndex((slot) => !chain.has(slot.type, 'drop') && !isConsumed(slot));
    if (secondaryIdx === -1) continue;
    const message = `Nothing takes the ${tagOf(results[secondaryIdx].type)}.`;
    throw new Failure('UnusedValueWithoutDrop', { resultIdx, secondaryIdx }, message);
  }
}

/**
 * Values that meet in a command form a clique. It is hot while it holds a value with neither `drop` nor `store`,
 * and for good once a shared object is taken by value. An `entry` function that is not public takes nothing hot.
 */
function checkPrivateEntries(chain, commands, consumes) {
  const cliques = new Map();
  const cliqueOf = (slot) => cliques.get(slot) ?? new Set([slot]);
  const hot = new Set();
  const holdsShared = new Set();
  mapCommands(commands, (command) => {
    const { kind, declared, results } = command;
    const uses = command.uses.filter(({ slot }) => slot.kind !== 'context');
    const taken = uses.filter(consumes).map(({ slot }) => slot);
    for (const slot of taken) hot.delete(slot);
    if (declared?.isEntry && declared.visibility !== 'public') {
      const use = uses.find(({ slot }) => [...cliqueOf(slot)].some((member) => hot.has(member)));
      if (use) throw argumentError(use.index, 'InvalidArgumentToPrivateEntryFunction');
    }
    const merged = new Set([command, ...results, ...uses.flatMap(({ slot }) => [...cliqueOf(slot)])]);
    for (const member of merged) cliques.set(member, merged);
    for (const slot of results) if (!chain.has(slot.type, 'drop') && !chain.has(slot.type, 'store')) hot.add(slot);
    if (!taken.some((slot) => (slot.kind === 'object' && slot.object.owner.Shared) || holdsShared.has(slot))) return;
    // A command is never consumed, so its clique stays hot. `MakeMoveVec` only passes the object on.
    if (kind === 'MakeMoveVec') holdsShared.add(results[0]);
    else hot.add(command);
  });
}
