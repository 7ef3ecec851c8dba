import type { ClientWithCoreApi, SuiClientRegistration } from '@mysten/sui/client';
import type { RawType } from '../reads/move-type.ts';
import { type ErrorTable, type Explain, explainAbort } from './aborts.ts';
import type { RawCall, RawCallOptions } from './call.ts';
import { checkedIds, type ReplacedIds, registerIds } from './client-ids.ts';
import { type ExecuteOptions, type Outcome, submit, transactionOf } from './execute.ts';
import { simulate, type ViewOptions } from './view.ts';

type Binding = (options: RawCallOptions) => RawCall;

export interface RawExtensionOptions {
  name?: string;
  ids?: Record<string, ReplacedIds | undefined>;
}

/** The default export of `move:<package>`. The package's own table comes first in `tables`. */
export function extension(
  modules: Record<string, object>,
  tables: ErrorTable[],
  { name = tables[0]![0].name, ids: given = {} }: RawExtensionOptions = {},
): SuiClientRegistration<ClientWithCoreApi> {
  const replaceable = tables.flatMap(([from]) => (from.everywhere ? [] : [from]));
  const ids = checkedIds(given, replaceable);
  return {
    name,
    register(base) {
      const client = registerIds(base, name, ids);
      const explain: Explain = (subject) => explainAbort(tables, subject, { client });
      const functions = <Result>(use: (call: RawCall, options: ViewOptions) => Result): object =>
        membersOf(modules, (member) =>
          typeof member === 'function' && !isType(member)
            ? (options: RawCallOptions & ViewOptions = {}) => use((member as Binding)({ ...options, client }), options)
            : undefined,
        );
      return {
        $ids: ids,
        call: functions((call) => call),
        tx: functions(transactionOf),
        view: functions(async (call, options) => (await simulate(client, [call], options, explain))[0]),
        bcs: membersOf(modules, (member) => (isType(member) ? member.$at({ client }) : undefined)),
        execute: (options: ExecuteOptions<Outcome>) => submit(client, options, explain),
      };
    },
  };
}

function isType(member: unknown): member is RawType {
  return Object.hasOwn(Object(member), '$at');
}

function membersOf(modules: Record<string, object>, convert: (member: unknown) => unknown): object {
  const mapValues = (object: object, map: (value: never) => unknown): object =>
    Object.fromEntries(
      Object.entries(object)
        .map(([key, value]) => [key, map(value as never)])
        .filter(([, value]) => value !== undefined),
    );
  return mapValues(modules, (module) => mapValues(module, convert));
}
