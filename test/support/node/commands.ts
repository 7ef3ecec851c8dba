// Transactions are in the SDK's form, `{ sender, gasData, expiration, inputs, commands }`, with every input resolved.

/** A command's arguments, in the order that Sui numbers them. */
export function argumentsOf({ MoveCall, TransferObjects, SplitCoins, MergeCoins, MakeMoveVec, Upgrade }) {
  if (TransferObjects) return [...TransferObjects.objects, TransferObjects.address];
  if (SplitCoins) return [SplitCoins.coin, ...SplitCoins.amounts];
  if (MergeCoins) return [MergeCoins.destination, ...MergeCoins.sources];
  return MoveCall?.arguments ?? MakeMoveVec?.elements ?? (Upgrade ? [Upgrade.ticket] : []);
}

export const tagsOf = ({ MoveCall, MakeMoveVec }) =>
  MoveCall?.typeArguments ?? (MakeMoveVec?.type ? [MakeMoveVec.type] : []);

export const usesGasCoin = (commands) => commands.flatMap(argumentsOf).some(({ GasCoin }) => GasCoin);

/** The reference in an object input of any kind. */
export const objectInput = ({ Object: input }) =>
  input && (input.ImmOrOwnedObject ?? input.SharedObject ?? input.Receiving);

/** Mainnet's protocol config. */
export const LIMITS = {
  transactionBytes: 128 * 1024,
  pureBytes: 16 * 1024,
  packageBytes: 100 * 1024,
  commands: 1024,
  arguments: 512,
  typeArguments: 16,
  inputObjects: 2048,
  gasCoins: 256,
  modules: 64,
  dependencies: 32,
  publications: 5,
};
