/** A package's ids on one network. */
export interface Ids {
  /** The version that calls go to. */
  packageId: string;
  /** The first version. The default is `packageId`. */
  originalId?: string;
  /** `module::Name` to the version that introduced the type, where that is not the first. */
  types?: Record<string, string>;
}

export type PackageOptions =
  /** Short for `{ local }`. */
  | string
  | ((
      | { local: string }
      | { git: string; rev?: string; subdir?: string }
      /** One id is on the default network. */
      | { id: string | Record<string, string> }
      | { mvr: string }
    ) & {
      /** By network. They override what the package's files say. */
      ids?: Record<string, Ids>;
    });

export interface Options {
  /** By the name to import. Without it, every Move.toml in the app and its repository counts. */
  packages?: Record<string, PackageOptions> | undefined;
  /** The network whose ids hold when no client says otherwise. The default is `SUI_NETWORK`, else `testnet`. */
  network?: string | undefined;
  /** Where packages are fetched from, and published to. */
  networks?:
    | Record<string, { url?: string; transport?: 'grpc' | 'graphql'; mvrUrl?: string; faucet?: string }>
    | undefined;
  /** Whether the Move compiler checks local packages. `'auto'`, the default, does when the framework's sources can be had. */
  compile?: boolean | 'auto' | undefined;
  /** No git fetch and no chain request. `MOVE_OFFLINE=1` turns it on too. */
  offline?: boolean | undefined;
  /** The file that brings the types in, or `false` for no types. The default is `src/move.d.ts`. */
  dts?: string | false | undefined;
  /** Whether the dev server publishes local packages on save. `setup` is a module that runs after each fresh publish. */
  publish?: boolean | { setup?: string } | undefined;
  /** By network, then by type (`package::module::Name`): the id of the object that calls fill in, or `'auto'`. */
  objects?: Record<string, Record<string, string>> | undefined;
  /** Where paths start. The default is Vite's root, else the working directory. */
  root?: string | undefined;
}
