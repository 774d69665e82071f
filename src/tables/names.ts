// The names in a file: of its columns, its sheets and its types.

import { describe } from "../validation/fields.js";
import { folded } from "./calendar.js";

const MOST_LISTED = 4;

/** The first few of some names from the file, for a message. */
export function listed(names: readonly string[]): string {
  return names.slice(0, MOST_LISTED).map(describe).join(", ") + (names.length > MOST_LISTED ? ", …" : "");
}

const LONGEST_NAME = 80;
/** Without case, accents or marks, so that spellings of one name compare equal. */
export function squashed(name: string): string {
  return folded(name.slice(0, LONGEST_NAME)).replace(/[^\p{L}\d]/gu, "");
}
