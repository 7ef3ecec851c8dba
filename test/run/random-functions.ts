// Writes random Move functions that always end, and that pass the borrow checker.
const INTEGERS = ['u8', 'u16', 'u32', 'u64', 'u128', 'u256'];
const bitsOf = (type) => BigInt(type.slice(1));
const isInteger = (type) => INTEGERS.includes(type);

/** A type is a primitive's name, or `{ kind, of }` for `vector`, `Pair` and `Shape`. */
const spell = (type) => (typeof type === 'string' ? type : `${type.kind}<${spell(type.of)}>`);

const PRELUDE = `
public struct Pair<T> has copy, drop { left: T, right: T }
public enum Shape<T> has copy, drop { Dot, Line(T), Box { wide: T, high: T } }
const TABLE: vector<u64> = vector[3, 1, 18446744073709551615];
fun exchange<T: copy + drop>(x: &mut T, y: &mut T) { let kept = *x; *x = *y; *y = kept; }
fun side<T>(pair: &mut Pair<T>, is_left: bool): &mut T { if (is_left) &mut pair.left else &mut pair.right }
fun sides<T>(pair: &mut Pair<T>): (&mut T, &mut T) { (&mut pair.left, &mut pair.right) }
fun replace<T: copy + drop>(slot: &mut T, value: T): T { let old = *slot; *slot = value; old }
fun same<T>(a: &T, b: &T): bool { a == b }
fun twice<T: copy + drop>(value: T, times: u8): T { if (times == 0) value else twice(value, times / 2) }
`;

/** A decoded value as Move code. */
export function literal(value, type) {
  if (typeof type === 'string') return isInteger(type) ? `${value}${type}` : `${value}`;
  const inner = (each) => literal(each, type.of);
  const of = `<${spell(type.of)}>`;
  if (type.kind === 'vector') return `vector${of}[${[...value].map(inner)}]`;
  if (type.kind === 'Pair') return `Pair${of} { left: ${inner(value.left)}, right: ${inner(value.right)} }`;
  if (value.Dot) return `(Shape::Dot: Shape${of})`;
  if (value.Box) return `Shape${of}::Box { wide: ${inner(value.Box.wide)}, high: ${inner(value.Box.high)} }`;
  return `Shape${of}::Line(${inner(value.Line)})`;
}

export class RandomFunctions {
  /** Each takes its variables, changes them, and returns them all. */
  functions = [];
  #random;
  #variables = [];
  #loops = [];
  #names = 0;

  constructor(random, count) {
    this.#random = random;
    while (this.functions.length < count) this.functions.push(this.#function());
  }

  get source() {
    return PRELUDE + this.functions.map(({ text }) => text).join('\n');
  }

  /** A decoded value. Integers are mostly small, or else near a power of two. */
  value(type) {
    if (type === 'bool') return this.#chance(0.5);
    if (isInteger(type)) {
      const bits = bitsOf(type);
      const near = (1n << BigInt(this.#below(Number(bits) + 1))) - BigInt(this.#below(3));
      const value = this.#chance(0.7)
        ? BigInt(1 + this.#below(9))
        : this.#pick([0n, -1n, near, near, 1n << (bits - 1n)]);
      const fitted = BigInt.asUintN(Number(bits), value);
      return bits > 32 ? fitted : Number(fitted);
    }
    const inner = () => this.value(type.of);
    if (type.kind === 'vector') return Array.from({ length: this.#pick([0, 2, 3, 3, 4, 4]) }, inner);
    if (type.kind === 'Pair') return { left: inner(), right: inner() };
    return this.#pick([{ Dot: true }, { Line: inner() }, { Box: { wide: inner(), high: inner() } }]);
  }

  #below = (limit) => Math.floor(this.#random() * limit);
  #chance = (part) => this.#random() < part;
  #pick = (list) => list[this.#below(list.length)];
  #name = (stem) => `${stem}${this.#names++}`;
  #either = (...makers) => this.#pick(makers.filter(Boolean))();

  #function() {
    const [first, second] = [this.#pick(INTEGERS), this.#pick(INTEGERS)];
    const wrapped = (of) => ({ kind: this.#pick(['vector', 'Pair', 'Shape']), of });
    const inner = wrapped(first);
    const types = [first, first, second, 'bool', inner, inner, wrapped(inner), wrapped(second)];
    this.#variables = types.map((type, index) => ({ name: `x${index}`, type }));
    const name = `f${this.functions.length}`;
    const parameters = this.#variables.map(({ name, type }) => `mut ${name}: ${spell(type)}`);
    const text = `public fun ${name}(${parameters}): (${types.map(spell)}) {\n${this.#statements(3, 4)}\n${this.#all()} }`;
    return { name, types, text };
  }

  #all = () => `(${this.#variables.map(({ name }) => name)})`;

  #statements(depth, count = 1 + this.#below(2)) {
    return Array.from({ length: count }, () => this.#statement(depth)).join('\n');
  }

  #statement(depth) {
    const { name, type } = this.#pick(this.#variables);
    const value = (of) => this.#expression(of, Math.min(depth, 2));
    const block = () => `{ ${this.#statements(depth - 1)} }`;
    const twin = this.#variables.find((other) => other.name !== name && spell(other.type) === spell(type));
    const loop = this.#pick(this.#loops);
    const change = () => this.#change(name, type, depth);
    return this.#either(
      // The compiler panics on a block that holds nothing but `x = x`.
      () => `${name} = ${value(type)};`.replace(`= ${name};`, `= *&${name};`),
      change,
      change,
      change,
      twin && (() => `(${name}, ${twin.name}) = (${twin.name}, ${name});`),
      twin && (() => `exchange(&mut ${name}, &mut ${twin.name});`),
      twin && (() => `{ let t = ${value(type)}; *(if (${value('bool')}) &mut ${name} else &mut ${twin.name}) = t };`),
      depth > 0 && (() => `if (${value('bool')}) ${block()};`),
      depth > 0 && (() => `if (${value('bool')}) ${block()} else ${block()};`),
      depth > 0 && (() => this.#loop(depth)),
      depth > 0 && (() => this.#loop(depth)),
      loop && (() => `if (${value('bool')}) ${this.#pick(['break', 'continue'])} '${loop};`),
      loop && (() => `if (${value('bool')}) ${this.#pick(['break', 'continue'])} '${loop};`),
      this.#chance(0.3) && (() => `if (${value('bool')}) return ${this.#all()};`),
      this.#chance(0.2) && (() => `assert!(${value('bool')} || ${value('bool')}, ${this.#below(50)});`),
      this.#chance(0.3) && this.functions.length > 0 && (() => this.#call()),
    );
  }

  #loop(depth) {
    const [label, counter] = [this.#name('l'), this.#name('n')];
    const limit = 1 + this.#below(3);
    const [head, guard] = this.#chance(0.5)
      ? [`while (${counter} < ${limit})`, '']
      : ['loop', `if (${counter} >= ${limit}) break '${label};`];
    this.#loops.push(label);
    const body = this.#statements(depth - 1);
    this.#loops.pop();
    return `let mut ${counter} = 0u8; '${label}: ${head} { ${guard} ${counter} = ${counter} + 1; ${body} };`;
  }

  #call() {
    const { name, types } = this.#pick(this.functions.slice(0, 5));
    const free = [...this.#variables];
    const targets = types.map((type) => {
      const index = free.findIndex((variable) => spell(variable.type) === spell(type));
      return index === -1 ? '_' : free.splice(index, 1)[0].name;
    });
    return `(${targets}) = ${name}(${types.map((type) => this.#expression(type, 0))});`;
  }

  /** Changes a part of the value at `place`. Values are worked out first, as they may read what is then borrowed. */
  #change(place, type, depth) {
    const [t, i] = [this.#name('t'), this.#name('i')];
    const given = (of, statement) => `let ${t} = ${this.#expression(of, Math.min(depth, 2))}; ${statement}`;
    if (typeof type === 'string')
      return this.#either(
        () => given(type, `*&mut ${place} = ${t};`),
        () => given(type, `replace(&mut ${place}, ${t});`),
      );
    if (type.kind === 'vector')
      return this.#either(
        () => given(type.of, `${place}.push_back(${t});`),
        () => `${place}.pop_back();`,
        () => `${place}.swap(${this.#below(2)}, ${this.#below(3)});`,
        () => `let ${i} = ${this.#below(2)}; ${this.#change(`${place}[${i}]`, type.of, depth)}`,
        this.#chance(0.2) && (() => `(${this.#expression(type, 0)}).destroy_empty();`),
      );
    if (type.kind === 'Pair')
      return this.#either(
        () => this.#change(`${place}.${this.#pick(['left', 'right'])}`, type.of, depth),
        () => given(type.of, `*side(&mut ${place}, ${this.#chance(0.5)}) = ${t};`),
        () => `let (${t}, ${i}) = sides(&mut ${place}); exchange(${t}, ${i});`,
        () => `let Pair { left: ${t}, right: ${i} } = &mut ${place}; *${t} = *${i};`,
      );
    const arms = `Shape::Dot => (), Shape::Line(v) => *v = ${t}, Shape::Box { wide, high } => exchange(wide, high)`;
    return given(type.of, `match (&mut ${place}) { ${arms} };`);
  }

  #expression(type, depth) {
    const places = this.#variables.flatMap(({ name, type: own }) => this.#placesIn(name, own, type));
    const constant = () => literal(this.value(type), type);
    const leaf = () => (places.length > 0 && this.#chance(0.85) ? this.#pick(places) : constant());
    if (depth === 0) return leaf();
    const sub = (of = type) => this.#expression(of, depth - 1);
    const own = this.#variables.find((variable) => spell(variable.type) === spell(type));
    const t = this.#name('t');
    const special = () => this.#operation(type, sub);
    return this.#either(
      leaf,
      ...[special, special, special, special, special],
      () => `(if (${sub('bool')}) ${sub()} else ${sub()})`,
      // These change a variable in the middle of an expression.
      own && (() => `({ ${own.name} = ${sub()}; ${sub()} })`),
      own && (() => `({ let ${t} = ${sub()}; replace(&mut ${own.name}, ${t}) })`),
      this.#chance(0.3) && (() => `twice(${sub()}, ${this.#below(5)})`),
      this.#chance(0.5) &&
        (() =>
          `({ let ${t} = ${sub({ kind: 'Shape', of: type })}; match (${t}) { Shape::Line(v) => v, Shape::Box { wide, high } if (wide == high) => wide, Shape::Box { high, .. } => high, _ => ${leaf()} } })`),
    );
  }

  #operation(type, sub) {
    const other = this.#pick(this.#variables).type;
    const integer = this.#pick(this.#variables.filter((variable) => isInteger(variable.type))).type;
    if (type === 'bool')
      return this.#either(
        () => `(${sub(integer)} ${this.#pick(['<', '>', '<=', '>=', '==', '!='])} ${sub(integer)})`,
        () => `(${sub(other)} ${this.#pick(['==', '!='])} ${sub(other)})`,
        () => `({ let (a, b) = (${sub(other)}, ${sub(other)}); same(&a, &b) })`,
        () => `(${sub()} ${this.#pick(['&&', '||'])} ${sub()})`,
        () => `(!${sub()})`,
      );
    if (isInteger(type)) {
      const distance = () => (this.#chance(0.6) ? `${this.#below(Number(bitsOf(type)))}` : `(${sub(integer)} as u8)`);
      const binary = (operators) => () => `(${sub()} ${this.#pick(operators)} ${sub()})`;
      return this.#either(
        binary(['+', '+', '*', '-']),
        binary(['/', '%']),
        binary(['&', '|', '^']),
        () => `(${sub()} ${this.#pick(['<<', '>>'])} ${distance()})`,
        () => `(${sub(integer)} as ${type})`,
        this.#chance(0.2) && (() => `({ let table = TABLE; table[${this.#below(4)}] + table.length() } as ${type})`),
      );
    }
    if (type.kind === 'vector') return `vector[${sub(type.of)}, ${sub(type.of)}]`;
    if (type.kind === 'Pair') return `Pair { left: ${sub(type.of)}, right: ${sub(type.of)} }`;
    return this.#either(
      () => `Shape::Line(${sub(type.of)})`,
      () => `Shape::Box { wide: ${sub(type.of)}, high: ${sub(type.of)} }`,
    );
  }

  /** The ways to read a value of the type `wanted` from the value at `place`. */
  #placesIn(place, type, wanted) {
    if (spell(type) === spell(wanted)) return [`(*&${place})`, place];
    if (type.kind === 'Pair') return this.#placesIn(`${place}.${this.#pick(['left', 'right'])}`, type.of, wanted);
    return type.kind === 'vector' && this.#chance(0.3)
      ? this.#placesIn(`${place}[${this.#below(2)}]`, type.of, wanted)
      : [];
  }
}
