// `std::debug::print` formats its value and writes it to standard output, which WASM does not have. So in the copy of
// the test runner that we load, the few instructions that write it are exchanged for ones that hand it to
// `console.error`, the runner's only way to pass out text. They are those of the pinned build: after an upgrade a test
// fails, and `wasm-objdump -d` shows the new ones in the function that uses the string "[debug] ".

/** `println!("{}", text); drop(text)`, where `text` is a Rust `String` at 148 bytes from local 5. */
const PRINT = Buffer.from(
  '20054197093602a401200520054194016a3602a0014195a78810200541a0016a10a44b20054194016a10ceac02',
  'hex',
);

const CAPACITY = '200528029401';
const POINTER = '200528029801';
const LENGTH = '200528029c01';
const ALIGNMENT = '4101';
const CALL_REALLOC = '10aecd01';
const CALL_CONSOLE_ERROR = '1002';
const NO_OPERATION = 0x01;

/** `console.error(realloc(pointer, capacity, length, 1), length)`. That call frees the text, by its length. */
const HAND_OVER = Buffer.from(
  POINTER + CAPACITY + LENGTH + ALIGNMENT + CALL_REALLOC + LENGTH + CALL_CONSOLE_ERROR,
  'hex',
);

/** Changes the bytes in place. Another build of the runner is left as it is. */
export function redirectDebugPrint(wasm: Buffer): void {
  const at = wasm.indexOf(PRINT);
  if (at !== -1) wasm.fill(NO_OPERATION, at, at + PRINT.length).set(HAND_OVER, at);
}
