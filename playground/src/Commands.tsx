import { bcs } from '@mysten/sui/bcs';
import type { Transaction } from '@mysten/sui/transactions';
import { fromBase64 } from '@mysten/sui/utils';
import type { JSX } from 'react';
import { shortId } from './amounts.ts';

type Data = ReturnType<Transaction['getData']>;
type Argument = NonNullable<Data['commands'][number]['MoveCall']>['arguments'][number];

export function Commands({ transaction }: { transaction: Transaction }): JSX.Element {
  const { commands, inputs } = transaction.getData();
  const rows = commands.map((command, index) => ({
    number: index + 1,
    kind: command.$kind,
    lines: describe(command, inputs),
  }));
  return (
    <ol className="commands">
      {rows.map(({ number, kind, lines }) => (
        <li key={number}>
          <b>{kind}</b>
          <dl>
            {Object.entries(lines).map(([label, text]) => [
              <dt key={label}>{label}</dt>,
              <dd key={`${label} value`}>{shortId(text)}</dd>,
            ])}
          </dl>
        </li>
      ))}
    </ol>
  );
}

function describe(
  { MoveCall, SplitCoins, TransferObjects }: Data['commands'][number],
  inputs: Data['inputs'],
): Record<string, string> {
  const list = (...values: Argument[]): string => values.map((value) => describeArgument(value, inputs)).join(', ');
  if (SplitCoins) return { coin: list(SplitCoins.coin), amounts: list(...SplitCoins.amounts) };
  if (TransferObjects) return { objects: list(...TransferObjects.objects), to: list(TransferObjects.address) };
  if (!MoveCall) return {};
  return {
    target: `${MoveCall.package}::${MoveCall.module}::${MoveCall.function}`,
    types: MoveCall.typeArguments.join(', '),
    arguments: list(...MoveCall.arguments),
  };
}

function describeArgument(argument: Argument, inputs: Data['inputs']): string {
  if (argument.$kind === 'GasCoin') return 'the gas coin';
  if (argument.$kind === 'Result') return `result of ${argument.Result + 1}`;
  if (argument.$kind === 'NestedResult') return `result of ${argument.NestedResult[0] + 1}`;
  const { Pure, UnresolvedObject } = inputs[argument.Input]!;
  if (!Pure) return `object ${UnresolvedObject?.objectId}`;
  // Pure inputs carry no type. This page makes only amounts and addresses.
  const bytes = fromBase64(Pure.bytes);
  return bytes.length === 8 ? `${bcs.u64().parse(bytes)}u64` : `@${bcs.Address.parse(bytes)}`;
}
