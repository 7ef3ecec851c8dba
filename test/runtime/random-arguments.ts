import { bcs } from '@mysten/sui/bcs';
import * as fc from 'fast-check';
import { id } from '../support/files.ts';
import { leafOf, PLAIN, tagOf } from './random-signatures.ts';

const hex = (layout, value) => layout.serialize(value).toHex();
const ANY_ID = '.{64}';
const OBJECTS = ['thing', 'late', 'coin'];

/**
 * Draws arguments in every form that the manual allows, and puts on the ledger what they need.
 * Each is `{ value, bytes }`: what the caller passes, and what the function must get, in hex.
 * The bytes are a pattern, as the id of a coin that is picked by amount is not known.
 */
export class ArgumentDrawer {
  /** Results that a call only borrows, and that the transaction must still use up. */
  leftOver = [];
  #objectCount = 0;

  /** `draw` is fast-check's `gen`. `make` takes a type and bytes, and gives a call that returns them. */
  constructor({ draw, ledger, sender, make, isView }) {
    Object.assign(this, { draw, ledger, sender, make, isView });
  }

  #pick(...choices) {
    return choices[this.draw(fc.nat, choices.length - 1)];
  }

  forParameter({ type, reference }) {
    // A parameter that is a `vector<u8>` is given whole, never as an array of results.
    if (tagOf(type) === 'vector<u8>') return this.#pick(this.#plain(type), this.#serialized(type), this.#result(type));
    if (!reference) return this.#byValue(type);
    if (OBJECTS.includes(type.kind) && this.#pick(true, true, false)) {
      return this.#object(type, this.#pick(this.sender, 'shared', ...(reference === '&' ? ['immutable'] : [])));
    }
    const isDroppable = leafOf(type) in PLAIN || ['receiving', 'choice'].includes(leafOf(type));
    // Only a view may leave a container of objects over.
    if (isDroppable || (this.isView && type.element)) return this.#byValue(type);
    if (type.element && this.#pick(true, false)) return { value: type.kind === 'vector' ? [] : null, bytes: '00' };
    const result = this.#result(type);
    this.leftOver.push({ type, value: result.value });
    return result;
  }

  #byValue(type) {
    const { kind, element } = type;
    if (this.#pick(false, false, false, false, true)) return this.#result(type);
    if (kind === 'vector') return this.#vector(() => this.#byValue(element));
    if (leafOf(type) in PLAIN) return this.#pick(this.#plain(type), this.#plain(type), this.#serialized(type));
    if (kind === 'option') return this.#option(type);
    if (['coin', 'balance'].includes(kind) && type.takesAmount && this.#pick(true, false)) {
      const balance = this.draw(fc.nat, 9);
      return { value: { balance }, bytes: (kind === 'coin' ? ANY_ID : '') + hex(bcs.u64(), balance) };
    }
    if (OBJECTS.includes(kind)) return this.#object(type, this.#pick(this.sender, 'shared'));
    if (kind !== 'receiving') return this.#result(type);
    const { value } = this.#object({ kind: 'thing' }, '0xb0b');
    return { value, bytes: hex(bcs.Address, value) + hex(bcs.u64(), 1) };
  }

  #vector(drawElement) {
    const items = Array.from({ length: this.draw(fc.nat, 2) }, drawElement);
    const bytes = hex(bcs.u8(), items.length) + items.map((item) => item.bytes).join('');
    return { value: items.map((item) => item.value), bytes };
  }

  #option(type) {
    const { element } = type;
    // For an option of options, `null` would be the outer one.
    const inner = element.kind === 'option' ? this.#result(element) : this.#byValue(element);
    // A result for a bare `T` is never wrapped.
    if (type.parameter !== undefined && typeof inner.value === 'function') return this.#result(type);
    return this.#pick({ value: inner.value, bytes: `01${inner.bytes}` }, { value: null, bytes: '00' });
  }

  #plain({ kind, element }) {
    if (kind === 'vector') return this.#vector(() => this.#plain(element));
    if (kind === 'option') {
      const { value, bytes } = this.#plain(element);
      const some = { value: element.kind === 'option' ? { Some: value } : value, bytes: `01${bytes}` };
      return this.#pick(some, { value: null, bytes: '00' });
    }
    const drawn = (layout, value) => ({ value, bytes: hex(layout, value) });
    if (kind === 'bool') return drawn(bcs.bool(), this.draw(fc.boolean));
    if (kind === 'string') return drawn(bcs.string(), this.draw(fc.string, { unit: 'grapheme' }));
    if (kind === 'ascii') return drawn(bcs.string(), this.draw(fc.string, { unit: 'binary-ascii' }));
    const bits = Number(/\d+/.exec(kind) ?? 256);
    const number = this.draw(fc.bigInt, { min: 0n, max: 2n ** BigInt(bits) - 1n });
    if (!kind.startsWith('u')) return drawn(bcs.Address, `0x${number.toString(16)}`);
    return drawn(bcs[kind](), bits <= 32 ? Number(number) : this.#pick(number, `${number}`));
  }

  #serialized(type) {
    const { bytes } = this.#plain(type);
    return { value: bcs.bytes(bytes.length / 2).serialize(Buffer.from(bytes, 'hex')), bytes };
  }

  /** All three kinds of object are an id and a `u64`. */
  #object(type, owner) {
    const value = `0xc${this.#objectCount++}00`;
    const bytes = hex(bcs.Address, id(value)) + hex(bcs.u64(), 0);
    this.ledger.addObject(value, tagOf(type), Buffer.from(bytes, 'hex'), owner);
    return { value, bytes };
  }

  #result(type) {
    const bytes = this.#bytesOf(type);
    return { value: this.make(type, Buffer.from(bytes, 'hex')), bytes };
  }

  #bytesOf(type) {
    if (leafOf(type) in PLAIN) return this.#plain(type).bytes;
    if (type.element) return this.#pick('00', `01${this.#bytesOf(type.element)}`);
    const size = hex(bcs.u64(), this.draw(fc.nat, 99));
    if (type.kind === 'choice') return `01${size}`;
    return ['potato', 'balance'].includes(type.kind) ? size : hex(bcs.Address, '0xfeed') + size;
  }
}
