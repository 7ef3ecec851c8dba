import { Transaction } from '@mysten/sui/transactions';

export function transactionWith(...calls) {
  const tx = new Transaction();
  for (const call of calls) tx.add(call);
  return tx;
}

const short = (text) => text.replace(/0x0+(?=[\da-f])/g, '0x');

/** Each command as one line, such as `0xa::pool::swap<u8>(0x9, #05, r0)`. Pure inputs are hex after `#`. */
export function describeCommands({ commands, inputs }) {
  const argument = ({ Input, Result, NestedResult, GasCoin }) => {
    if (Input === undefined) return GasCoin ? 'gas' : `r${NestedResult?.join('.') ?? Result}`;
    const { Pure, UnresolvedObject, Object: resolved, FundsWithdrawal } = inputs[Input];
    if (Pure) return `#${Buffer.from(Pure.bytes, 'base64').toString('hex')}`;
    return FundsWithdrawal
      ? 'withdrawal'
      : (UnresolvedObject ?? resolved.SharedObject ?? resolved.ImmOrOwnedObject ?? resolved.Receiving).objectId;
  };
  return commands.map(({ MoveCall, MakeMoveVec, ...other }) => {
    if (MakeMoveVec) return short(`vector<${MakeMoveVec.type}>[${MakeMoveVec.elements.map(argument).join(', ')}]`);
    if (!MoveCall) return other.$Intent?.name ?? Object.keys(other)[0];
    const types = MoveCall.typeArguments.length > 0 ? `<${MoveCall.typeArguments.join(', ')}>` : '';
    return short(
      `${MoveCall.package}::${MoveCall.module}::${MoveCall.function}${types}(${MoveCall.arguments.map(argument).join(', ')})`,
    );
  });
}

export const commandsOf = (...calls) => describeCommands(transactionWith(...calls).getData());

export async function serializedCommands(tx, client) {
  return describeCommands(JSON.parse(await tx.toJSON({ client, supportedIntents: ['CoinWithBalance'] })));
}

/** The commands of a transaction that the node has built, and run with all its checks. */
export async function checkedCommands(node, ...calls) {
  return describeCommands(await node.check(transactionWith(...calls)));
}

/** A thunk that gives what a call returns to the sender, as a transaction may leave no object unused. */
export const kept = (call) => (tx) => {
  tx.transferObjects([tx.add(call)], '0xa11ce');
};
