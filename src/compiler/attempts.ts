import { debug } from '../support/debug.ts';
import { digestOfPackages } from './cache.ts';
import { type Diagnostic, hasCrashed, parseDiagnostics } from './diagnostics.ts';
import type { CompilerInput } from './packages.ts';
import { canPrune, withAllDeclarations, withNamedDeclarations } from './prune.ts';
import type { Reply } from './worker.ts';

/** The codes of errors that a declaration missing from a dependency can neither cause nor change the hint of. */
const CERTAIN_ERRORS = [
  /^E01/, // Syntax
  /^E030(0[789]|10)/, // Type arguments, variables, fields
  /^E040([01]\d|24|36)/, // Types, but for methods and macros
  /^E0[567]/, // Abilities, moves, borrows
  /^Sui /,
];

type Run = (input: CompilerInput) => Promise<Reply>;

/** Gives the compiler more and more of the dependencies, until its reply cannot be due to what was left out. */
export class Attempts {
  /** By the digest of a package's dependencies, their editable modules that have compiled without an error. */
  readonly #checked = new Map<string, Set<string>>();

  async replyTo(input: CompilerInput, run: Run): Promise<Reply> {
    if (!canPrune(input)) return run(input);
    return (await this.#withNamed(input, run)) ?? (await this.#withAll(input, run)) ?? run(input);
  }

  async #withNamed(input: CompilerInput, run: Run): Promise<Reply | undefined> {
    const dependencies = digestOfPackages(input.dependencies);
    const checked = this.#checked.get(dependencies) ?? new Set();
    const { input: pruned, checks } = withNamedDeclarations(input, checked);
    const reply = await run(pruned);
    if (reply.passed) this.#checked.set(dependencies, new Set([...checked, ...checks]));
    return ifCertain(
      reply,
      input,
      ({ pkg, code = '' }) => pkg === input.root && CERTAIN_ERRORS.some((codes) => codes.test(code)),
    );
  }

  /** The root and editable modules are whole here, and so is the interface of all that they use. */
  async #withAll(input: CompilerInput, run: Run): Promise<Reply | undefined> {
    const reply = await run(withAllDeclarations(input));
    return ifCertain(reply, input, ({ pkg }) => pkg === input.root || pkg?.isEditable === true);
  }
}

function ifCertain(reply: Reply, input: CompilerInput, isCertain: (error: Diagnostic) => boolean): Reply | undefined {
  if (reply.passed) return reply;
  const doubt = hasCrashed(reply)
    ? 'a crash'
    : parseDiagnostics(reply.output, input).find((found) => found.isError && !isCertain(found))?.error.message;
  if (doubt === undefined) return reply;
  debug(
    'compile of %s: dropped, and tried with more of its dependencies, as pruning may have caused: %s',
    input.root.name,
    doubt,
  );
  return undefined;
}
