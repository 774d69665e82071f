import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { messageOf, StrikewaveError } from "../validation/errors.js";

const STANDARD_INPUT = "-";

export interface Input {
  /** For messages. */
  name: string;
  bytes: Uint8Array;
}

export async function readInput(path: string): Promise<Input> {
  const name = path === STANDARD_INPUT ? "Standard input" : path;
  try {
    return { name, bytes: await (path === STANDARD_INPUT ? buffer(process.stdin) : readFile(path)) };
  } catch (error) {
    throw new StrikewaveError("invalid", `${name} could not be read: ${messageOf(error)}`);
  }
}
