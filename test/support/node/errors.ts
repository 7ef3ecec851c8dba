/** The node does not take a request. `code` is gRPC's name for the status. */
export class Refusal extends Error {
  constructor(message, code = 'INVALID_ARGUMENT') {
    super(message);
    this.code = code;
  }
}

/** Sui's `UserInputError`, in its words: nothing runs and no gas is paid. */
export const inputError = (message) => new Refusal(`Error checking transaction input objects: ${message}`);

/** A transaction runs, fails and pays for gas. `kind` and `payload` are a variant of Sui's `ExecutionErrorKind`. */
export class Failure extends Error {
  /** The index of the command, where one is to blame. */
  command;

  /** `message` is for the author of a test. A real node keeps it to itself. */
  constructor(kind, payload = true, message = kind) {
    super(message);
    this.kind = kind;
    this.payload = payload;
  }

  /** As Rust's `Debug` prints it, which is what gRPC sends. */
  get description() {
    const error = debugText(this.kind, this.payload);
    return this.command === undefined ? error : `${error} in command ${this.command}`;
  }
}

const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function debugText(name, payload) {
  if (payload === true || payload === null) return name;
  const fields = Object.entries(payload).map(([key, value]) => {
    const isVariant = key === 'kind' || key === 'upgradeError';
    return `${snakeCase(key)}: ${isVariant ? debugText(...Object.entries(value)[0]) : value}`;
  });
  return `${name} { ${fields.join(', ')} }`;
}

/** `abort` has `package`, `module`, `function` and `raw`, the u64. A clever error adds `code`, `name`, `value` and `line`. */
export class Abort extends Failure {
  constructor(abort) {
    const module = { address: abort.package, name: abort.module };
    super('MoveAbort', [{ module, function: 0, instruction: 4, functionName: abort.function }, abort.raw]);
    this.abort = abort;
  }

  get description() {
    const { package: address, module, function: name, raw } = this.abort;
    const place = `module: ModuleId { address: ${address.slice(2)}, name: Identifier("${module}") }`;
    return `MoveAbort(MoveLocation { ${place}, function: 0, instruction: 4, function_name: Some("${name}") }, ${raw}) in command ${this.command}`;
  }
}

export const argumentError = (argIdx, kind, { payload = true, message } = {}) =>
  new Failure('CommandArgumentError', { argIdx, kind: { [kind]: payload } }, message);

export const upgradeError = (kind, { payload = true, message } = {}) =>
  new Failure('PackageUpgradeError', { upgradeError: { [kind]: payload } }, message);

/** Like `map`, and a failure learns which command it came from. */
export function mapCommands(commands, handle) {
  return commands.map((command, index) => {
    try {
      return handle(command, index);
    } catch (error) {
      // Running out of gas is no command's fault.
      if (error instanceof Failure && error.kind !== 'InsufficientGas') error.command ??= index;
      throw error;
    }
  });
}
