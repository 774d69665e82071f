// A job's memory is taken from one growing block, and given back all at once.

const PAGE_BYTES: usize = 65536;
const ALIGNMENT: usize = 64;
/** The host reads an address as a signed 32-bit number. */
const MOST_BYTES: u64 = 0x7fff0000;

let used: usize = __heap_base;

export function freeAll(): void {
  used = __heap_base;
}

export function allocate(bytes: usize): usize {
  const start = (used + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  if (u64(start) + u64(bytes) > MOST_BYTES) unreachable();
  used = start + bytes;
  const missingPages = i32(used / PAGE_BYTES) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  return start;
}

/** Gives back this block, and all that were taken after it. */
export function freeFrom(start: usize): void {
  used = start;
}

/** Space that is good only until the next call for any, so that a kernel launched at every date leaks none. */
export function borrow(bytes: usize): usize {
  const start = allocate(bytes);
  freeFrom(start);
  return start;
}

export function realAt(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setReal(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function recordAt<T>(array: usize, index: i32): T {
  return changetype<T>(array + usize(index) * offsetof<T>());
}
