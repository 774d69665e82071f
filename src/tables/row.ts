import { StrikewaveError } from "../validation/errors.js";

export interface Row {
  /** Where the row begins in the file or sheet, from 1. */
  line: number;
  /** Trimmed. A workbook's numbers and dates are written out as text. */
  cells: string[];
  /** In a stream: a quote opens in this row and never closes, so its cells are only a guess. */
  hasOpenQuote?: boolean;
  /** In a stream: the last row, with no line break after it. */
  unterminated?: boolean;
}

/** A text file, or one sheet of a workbook, without its blank rows. */
export interface Table {
  rows: Row[];
  sheet?: string;
  /** Left out for a sheet. */
  separator?: string;
  /** True for text with no line break after its last row. */
  unterminated?: boolean;
}

/** The message follows the file's name and a colon, which the caller puts before it. */
export function fileFault(message: string): StrikewaveError {
  return new StrikewaveError("invalid", message);
}

export function isFilled(cell: string): boolean {
  return cell !== "";
}

/** The first cell of a row that adds up the others. */
export const SUM_LABEL = /^(grand |sub-?)?(total|sum|summe)s?:?$/i;

const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** At most `size` items from all over a list, in order. An even stride could keep in step with calls and puts. */
export function sampleOf<T>(items: readonly T[], size: number): readonly T[] {
  if (items.length <= size) return items;
  const stride = items.length / size;
  return Array.from({ length: size }, (_, i) => items[Math.floor((i + ((i * GOLDEN_SHARE) % 1)) * stride)]);
}
