// What the readers of chains, curves and books do alike with the file that they are given.

import { StrikewaveError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import type { TableSource } from "./read-tables.js";

const LONGEST_PATH = 1000;
const PATH = /\.(csv|tsv|txt|dat|xlsx?|jsonl?)$|^(\.{0,2}\/|~\/|[a-z]:\\|https?:\/\/)/i;

/** `reader` is the function's name. */
export function checkSource(source: unknown, reader: string): void {
  if (typeof source === "string") {
    if (source.length > LONGEST_PATH || source.includes("\n") || !PATH.test(source)) return;
    const advice = "Read the file first, and pass its text or bytes.";
    throw new StrikewaveError("invalid", `${reader} got ${describe(source)}, which looks like a path. ${advice}`);
  }
  if (source instanceof Uint8Array || source instanceof ArrayBuffer || source instanceof Blob) return;
  throw new StrikewaveError("invalid", `${reader} takes a file's text, its bytes or a Blob; got ${describe(source)}.`);
}

/** A File has one. */
export function nameOf(source: TableSource): string | undefined {
  return typeof source === "object" && "name" in source && typeof source.name === "string" ? source.name : undefined;
}

/** The same fault, after the file's name. Anything but a refusal is left as it is. */
export function named(name: string, error: unknown): unknown {
  if (!(error instanceof StrikewaveError)) return error;
  return new StrikewaveError(error.code, `${name.replace(/\p{Cc}/gu, " ")}: ${error.message}`);
}

/** Puts the file's name before any fault that is found in it. */
export async function underName<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw named(name, error);
  }
}
