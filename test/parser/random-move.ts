const WIDTHS = [8, 16, 32, 64, 128, 256];
const PRIMITIVES = ['bool', 'address', ...WIDTHS.map((bits) => `u${bits}`)];
const ABILITIES = ['copy', 'drop', 'store'];
/** Few names, so that modules, aliases and type parameters often hide each other. */
const TYPE_NAMES = ['A', 'B', 'C', 'D', 'Option', 'UID'];
const COMMENTS = ['/* } /* " */ */', '// fun f() {\n', '/** doc */', '/// doc\n', '/**/', '//// x\n', '\r\n\t'];

/** Writes valid Move at random. `random` gives numbers in [0, 1). */
export class RandomMove {
  #random;
  #isLegacy;
  #known = [];

  constructor(random, edition) {
    this.#random = random;
    this.#isLegacy = edition === 'legacy';
  }

  modules(count) {
    return Array.from({ length: count }, (_, index) => this.#module(`m${index}`)).join('\n');
  }

  #int = (below) => Math.floor(this.#random() * below);
  #pick = (items) => items[this.#int(items.length)];
  #maybe = (text, chance = 0.3) => (this.#random() < chance ? text : '');
  #some = (items) =>
    items
      .map((item) => [this.#random(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item)
      .slice(0, this.#int(items.length + 1));
  // The compiler takes no leading `::` for an item of a list.
  #list = (items) =>
    items.map((item) => item.replace(/^::/, '')).join(`,${this.#maybe(this.#pick(COMMENTS), 0.1)} `) +
    (items.length > 0 ? this.#maybe(',') : '');
  #names = () =>
    this.#some([
      'a',
      'has',
      'entry',
      'phantom',
      'address',
      'package',
      ...(this.#isLegacy ? ['type', 'mut', 'match'] : ['`type`', '`for`']),
    ]).slice(0, 4);

  #module(name) {
    const own = this.#some(TYPE_NAMES);
    const scope = { name, uses: [], taken: new Set(own), aliases: 0 };
    const members = own.map((type) => this.#datatype(scope, type));
    for (let index = this.#int(5); index > 0; index--) members.push(this.#function(scope, `f${index}`));
    members.push(...this.#constants());
    members.push(
      this.#maybe(
        `#[${this.#pick(['test_only', 'allow(unused_function), test_only', 'mode(other)'])}] public fun hidden() {}`,
      ),
    );
    // A `use` holds for the whole module, wherever it stands.
    for (const use of scope.uses) members.splice(this.#int(members.length + 1), 0, use);
    const body = members.map((member) => this.#maybe(this.#pick(COMMENTS)) + member).join('\n');
    if (this.#isLegacy && this.#random() < 0.3) return `address p { module ${name} {\n${body}\n fun last() {} } }`;
    return `module p::${name} {\n${body}\n fun last() {} }`;
  }

  #datatype(scope, name) {
    const parameters = this.#some(TYPE_NAMES)
      .slice(0, 2)
      .map((parameter) => ({ name: parameter, phantom: this.#random() < 0.3 }));
    const type = () =>
      this.#type(
        scope,
        parameters.map((parameter) => (parameter.phantom ? { ...parameter, isHidden: true } : parameter)),
        2,
        true,
      );
    const named = () => `{ ${this.#list(this.#names().map((field) => `${field}: ${type()}`))} }`;
    const positional = () => `(${this.#list(Array.from({ length: this.#int(3) }, type))})`;
    const kind = this.#isLegacy ? 'named' : this.#pick(['named', 'positional', 'enum']);
    const variants = () =>
      ['V', ...this.#some(['W', 'A'])].map((variant) => variant + this.#pick([named, positional, () => ''])());
    const body = { named, positional, enum: () => `{ ${this.#list(variants())} }` }[kind]();
    const generics =
      parameters.length > 0
        ? `<${this.#list(parameters.map(({ name, phantom }) => `${phantom ? 'phantom ' : ''}${name}`))}>`
        : '';
    // Fields take only types with every ability, so any abilities are valid.
    const abilities = this.#random() < 0.7 ? ABILITIES : this.#some(ABILITIES);
    const has = abilities.length > 0 ? ` has ${abilities.join(', ')}` : '';
    this.#known.push({ module: scope.name, name, arity: parameters.length, hasAll: abilities.length === 3 });
    const head = `${this.#maybe('#[allow(unused_field)] /// doc\n')}${this.#isLegacy ? '' : 'public '}${kind === 'enum' ? 'enum' : 'struct'} ${name}${generics}`;
    const isPostfix = has && !this.#isLegacy && (kind === 'positional' || this.#random() < 0.3);
    return isPostfix ? `${head}${body}${has};` : `${head}${has} ${body}`;
  }

  #function(scope, name) {
    const parameters = this.#some(TYPE_NAMES)
      .slice(0, 2)
      .map((parameter) => ({ name: parameter }));
    const bounds = parameters.map((parameter) =>
      [parameter.name, this.#some([...ABILITIES, 'key']).join(' + ')].filter(Boolean).join(': '),
    );
    const type = () => this.#pick(['', '', '&', '&mut ']) + this.#type(scope, parameters, 2, false);
    const inputs = this.#names().map((input) => `${this.#isLegacy ? '' : this.#maybe('mut ')}${input}: ${type()}`);
    const results = Array.from({ length: this.#int(4) }, type);
    const result =
      results.length === 1
        ? `: ${results[0]}`
        : results.length > 0
          ? `: (${this.#list(results)})`
          : this.#maybe(': ()');
    const visibility = this.#pick(['public', 'public', '', this.#isLegacy ? 'public(friend)' : 'public(package)']);
    const modifiers = this.#some([visibility, 'entry', visibility && '']).join(' ');
    const generics = bounds.length > 0 ? `<${this.#list(bounds)}>` : '';
    return `${this.#maybe('#[ext(note = b"]")] ')}${modifiers} fun ${name}${generics}(${this.#list(inputs)})${result} { { b"}\\"" }; /* { */ abort 0 }`;
  }

  #type(scope, parameters, depth, needsAbilities) {
    const inner = () => this.#type(scope, parameters, depth - 1, needsAbilities);
    const usable = parameters.filter(({ isHidden }) => !isHidden);
    const known = this.#known.filter(({ hasAll }) => hasAll || !needsAbilities);
    const choice = depth === 0 ? this.#int(2) : this.#int(6);
    if (choice === 1 && usable.length > 0) return this.#pick(usable).name;
    if (choice === 2) return `vector<${this.#list([inner()])}>`;
    if (choice < 3 || known.length === 0) return this.#pick(PRIMITIVES);
    const target = this.#pick(this.#random() < 0.4 ? known.slice(-3) : known);
    const typeArguments = target.arity > 0 ? `<${this.#list(Array.from({ length: target.arity }, inner))}>` : '';
    return this.#path(scope, target, parameters) + typeArguments;
  }

  #path(scope, { module, name }, parameters) {
    const isVisible = (alias) => !parameters.some((parameter) => parameter.name === alias);
    const full = `${this.#isLegacy ? '' : this.#maybe('::')}p::${module}::${name}`;
    if (module === scope.name) return this.#pick([full, `Self::${name}`, isVisible(name) ? name : full]);
    const alias = this.#pick(TYPE_NAMES);
    if (this.#random() < 0.4 && !scope.taken.has(alias) && isVisible(alias)) {
      scope.taken.add(alias);
      const member = alias === name ? name : `${name} as ${alias}`;
      scope.uses.push(
        `use p::${this.#pick([`${module}::${member}`, `${module}::{${member},}`, this.#isLegacy ? `${module}::${member}` : `{${module}::{${member}}}`])};`,
      );
      return alias;
    }
    // An alias may take the name of another module, or of an implicit one.
    const moduleAlias = this.#pick([module, 'm0', 'm1', 'option', `x${scope.aliases++}`]);
    if (this.#random() < 0.3 || scope.taken.has(moduleAlias) || moduleAlias === scope.name) return full;
    scope.taken.add(moduleAlias);
    scope.uses.push(
      `use p::${module}${this.#pick([` as ${moduleAlias}`, `::{Self as ${moduleAlias}}`, moduleAlias === module ? '' : ` as ${moduleAlias}`])};`,
    );
    return `${moduleAlias}::${name}`;
  }

  /** Each is the value of an `#[error]`, which is how bytecode keeps a constant's name. No expression can abort. */
  #constants() {
    if (this.#isLegacy) return [];
    return Array.from({ length: this.#int(3) }, (_, index) => {
      const bits = this.#pick(WIDTHS);
      const value = (depth) => {
        const literal = this.#pick([
          `${this.#int(256)}`,
          `0x${this.#int(256).toString(16)}`,
          `1_${this.#int(10)}u${bits}`,
        ]);
        if (depth === 0) return literal;
        const [left, right] = [value(depth - 1), value(depth - 1)];
        return this.#pick([
          `${left} ${this.#pick(['|', '^', '&'])} ${right}`,
          `((${left}) ${this.#pick(['<<', '>>'])} ${this.#int(bits)})`,
          `((${left}) % 9 + (${right}) % 7 * 3 / 2)`,
          `((${this.#int(99)}u64 << 40 >> 39) as u${bits})`,
          `{ ${left} }`,
        ]);
      };
      const [type, expression] = this.#pick([
        [`u${bits}`, value(3)],
        [`vector<u${bits}>`, `vector[${value(1)}, ${value(2)}]`],
        ['bool', `!((${value(1)}: u${bits}) < (${value(1)})) || ${this.#int(3)}u8 != 1 && x"0a" == b"\\n"`],
        ['vector<vector<u8>>', 'vector[b"\\x00\\t\\\\", x"fF", vector[]]'],
        ['address', `@0x${this.#int(1e9).toString(16)}`],
      ]);
      return `#[error${this.#maybe(`(code = ${this.#int(255)})`)}] const E${index}: ${type} = ${expression}; fun raise${index}() { abort E${index} }`;
    });
  }
}
