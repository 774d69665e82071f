// The twin of shaders/basket/convolve-lines.wgsl. It takes ROW_LINES lines at a time, which stay in the nearest cache.

import { splat } from "../arithmetic/elementary";
import { borrow } from "../memory";
import { convolveRows, ROW_BYTES, ROW_LINES } from "./row-transforms";

function fillRow(row: usize, from: usize, lines: i32): void {
  if (lines === ROW_LINES) {
    for (let at: usize = 0; at < ROW_BYTES; at += 32) {
      v128.store(row + at, v128.load(from + at));
      v128.store(row + at, v128.load(from + at, 16), 16);
    }
    return;
  }
  for (let at: usize = 0; at < ROW_BYTES; at += 8)
    store<f64>(row + at, at < usize(lines) << 3 ? load<f64>(from + at) : 0);
}

function clearRow(row: usize): void {
  for (let at: usize = 0; at < ROW_BYTES; at += 16) v128.store(row + at, splat(0));
}

function writeLine(to: usize, column: usize, kept: i32): void {
  const end = to + (usize(kept) << 3);
  for (; to + 8 < end; to += 16, column += 2 * ROW_BYTES) {
    v128.store(to, v128.load64_lane(column + ROW_BYTES, v128.load64_zero(column), 1));
  }
  if (to < end) store<f64>(to, load<f64>(column));
}

export function convolveLines(
  _items: i32,
  lines: i32,
  nodes: i32,
  stretch: i32,
  size: i32,
  firstKept: i32,
  kept: i32,
  roots: usize,
  multipliers: usize,
  before: usize,
  after: usize,
): void {
  const rows = borrow(usize(size) * ROW_BYTES);
  const period = size / stretch;
  const lead = (period - nodes) >> 1;
  for (let first = 0; first < lines; first += ROW_LINES) {
    const count = min(lines - first, ROW_LINES);
    for (let node = 0; node < period; node++) {
      const source = min(max(node - lead, 0), nodes - 1);
      const row = rows + usize(node * stretch) * ROW_BYTES;
      fillRow(row, before + (usize(source * lines + first) << 3), count);
      if (stretch === 2) clearRow(row + ROW_BYTES);
    }
    convolveRows(rows, size, roots, multipliers);
    for (let line = 0; line < count; line++) {
      const column = rows + usize(firstKept) * ROW_BYTES + (usize(line) << 3);
      writeLine(after + (usize((first + line) * kept) << 3), column, kept);
    }
  }
}
