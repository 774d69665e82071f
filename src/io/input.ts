import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { messageOf, StrikewaveError } from "../validation/errors.js";

/** In place of a path. */
export const STANDARD_STREAM = "-";

export interface Input {
  /** For messages. */
  name: string;
  bytes: Uint8Array;
}

export async function readInput(path: string): Promise<Input> {
  const name = path === STANDARD_STREAM ? "Standard input" : path;
  try {
    return { name, bytes: await (path === STANDARD_STREAM ? buffer(process.stdin) : readFile(path)) };
  } catch (error) {
    throw new StrikewaveError("invalid", `${name} could not be read: ${messageOf(error)}`);
  }
}
