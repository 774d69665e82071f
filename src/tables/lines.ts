import { StrikewaveError } from "../validation/errors.js";
import { MIB } from "./limits.js";

/** Four times a list of the most dates that a contract may have. */
export const LONGEST_LINE = 8 * MIB;
const LINE_BREAK = /\r\n?|\n/;

export interface Lines {
  /** The first one's number in the file, from 1. */
  first: number;
  lines: string[];
  /** True for what follows the file's last line break, which comes last and alone. */
  isRest?: boolean;
}

/** Cuts pieces of text into whole lines, at any system's line breaks. */
export async function* linesOf(pieces: AsyncIterable<string>): AsyncGenerator<Lines> {
  let [first, rest, endedInReturn] = [1, "", false];
  for await (const piece of pieces) {
    if (piece === "") continue;
    const lines = piece.slice(endedInReturn && piece[0] === "\n" ? 1 : 0).split(LINE_BREAK);
    endedInReturn = piece.endsWith("\r");
    lines[0] = rest + lines[0];
    if (lines[0].length > LONGEST_LINE) {
      throw new StrikewaveError("limit", `line ${first} is over ${LONGEST_LINE / MIB} MiB, the limit for one line.`);
    }
    rest = lines.pop() as string;
    if (lines.length > 0) yield { first, lines };
    first += lines.length;
  }
  yield { first, lines: [rest], isRest: true };
}
