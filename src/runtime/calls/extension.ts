import type { ClientWithCoreApi, SuiClientRegistration } from '@mysten/sui/client';
import { knownObjectId } from '../codec/known-objects.ts';
import type { Definition } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';
import type { RawType } from '../reads/generated.ts';
import { type ErrorTable, type Explain, explainAbort } from './aborts.ts';
import type { RawCall, RawCallOptions } from './call.ts';
import { registerIds } from './client-ids.ts';
import { type ExecuteOptions, type Outcome, submit, transactionOf } from './execute.ts';
import { checkedIds, checkedObjects, type ReplacedIds } from './extension-options.ts';
import { simulate, type ViewOptions } from './view.ts';

type Binding = (options: RawCallOptions) => RawCall;

export interface RawExtensionOptions {
  name?: string;
  ids?: Record<string, ReplacedIds | undefined>;
  objects?: Record<string, string | undefined>;
}

/** The default export of `move:<package>`. The package's own table comes first in `tables`. */
export function extension(
  modules: Record<string, object>,
  tables: ErrorTable[],
  { name = tables[0]![0].name, ids: given = {}, objects = {} }: RawExtensionOptions = {},
): SuiClientRegistration<ClientWithCoreApi> {
  const packages = tables.map(([from]) => from);
  const packageIds = checkedIds(
    given,
    packages.filter(({ everywhere }) => !everywhere),
  );
  const ownObjectTypes = definitionsIn(modules).filter(({ key }) => key);
  // `get` may ask for any of them, whether the option names it or not.
  for (const definition of ownObjectTypes) definition.knownId ??= knownObjectId;
  const hasObjectType = (from: Package, type: string): boolean =>
    isNamedInOption(from, type) || ownObjectTypes.some((each) => each.package === from && each.name === type);
  return {
    name,
    register(base) {
      const ids = {
        ...packageIds,
        ...checkedObjects(objects, { packages, hasObjectType, ids: packageIds, client: base }),
      };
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
        tx: functions((call) => transactionOf(client, call)),
        view: functions(async (call, options) => (await simulate(client, [call], options, explain))[0]),
        bcs: membersOf(modules, (member) => (isType(member) ? member.$at({ client }) : undefined)),
        execute: (options: ExecuteOptions<Outcome>) => submit(client, options, explain),
      };
    },
  };
}

function isNamedInOption({ objects = {} }: Package, type: string): boolean {
  return Object.values(objects).some((ofNetwork) => Object.keys(ofNetwork).some((key) => key.split('<')[0] === type));
}

function definitionsIn(modules: Record<string, object>): Definition[] {
  const members = Object.values(modules).flatMap((module) => Object.entries(module));
  return members.flatMap(([name, member]) => (name.startsWith('$') ? [member] : []));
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
