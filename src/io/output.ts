import { randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  createWriteStream,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { messageOf, StrikewaveError } from "../validation/errors.js";

const CHARACTERS_PER_WRITE = 2 ** 16;

function* joined(pieces: Iterable<string>): Generator<string> {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHARACTERS_PER_WRITE) continue;
    yield text;
    text = "";
  }
  yield text;
}

function unwritable(path: string, error: unknown): StrikewaveError {
  return new StrikewaveError("invalid", `${path} could not be written: ${messageOf(error)}`);
}

/** Fails now, rather than after the pricing, where the file cannot be made or would replace an input. */
export function checkWritable(path: string | undefined, ...inputs: (string | undefined)[]): void {
  if (path === undefined) return;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error("it is a folder");
    for (const input of inputs) {
      const source = existing?.isFile() && input && existsSync(input) ? statSync(input) : undefined;
      if (source && source.dev === existing?.dev && source.ino === existing.ino) throw new Error("it is the input");
    }
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw unwritable(path, error);
  }
}

/** A file appears whole or not at all. A device or a pipe cannot be replaced, and is written in place. */
async function writeFile(pieces: Iterable<string>, path: string): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return pipeline(pieces, createWriteStream(path));
  const target = existing ? realpathSync(path) : path;
  const partial = `${target}.${randomUUID()}.partial`;
  try {
    await pipeline(pieces, createWriteStream(partial, { flags: "wx", mode: existing?.mode }));
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Writes to a file, or with no path to standard output. */
export async function writeOutput(pieces: Iterable<string>, path?: string): Promise<void> {
  try {
    if (path === undefined) await pipeline(joined(pieces), process.stdout, { end: false });
    else await writeFile(joined(pieces), path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A reader such as `head` has all that it wants.
    if (code !== "EPIPE") throw code ? unwritable(path ?? "Standard output", error) : error;
  }
}
