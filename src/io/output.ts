import { randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  createWriteStream,
  existsSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { messageOf, StrikewaveError } from "../validation/errors.js";

const CHARACTERS_PER_WRITE = 2 ** 16;

/** Pieces of text, or runs of them that come one after another. */
type Text = Iterable<string> | AsyncIterable<Iterable<string>>;

async function* joined(text: Text): AsyncGenerator<string> {
  for await (const pieces of Symbol.iterator in text ? [text] : text) {
    let run = "";
    for (const piece of pieces) {
      run += piece;
      if (run.length < CHARACTERS_PER_WRITE) continue;
      yield run;
      run = "";
      // Writing to a redirected standard output never waits, and so would leave Ctrl-C unheard.
      await setImmediate();
    }
    if (run !== "") yield run;
  }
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
async function writeFile(pieces: AsyncIterable<string>, path: string, signal?: AbortSignal): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return pipeline(pieces, createWriteStream(path), { signal });
  const target = existing ? realpathSync(path) : path;
  const partial = `${target}.${randomUUID()}.partial`;
  const remove = (): void => rmSync(partial, { force: true });
  // Opened here, so that it cannot come into being after it has been removed.
  const fd = openSync(partial, "wx", existing?.mode);
  signal?.addEventListener("abort", remove);
  try {
    await pipeline(pieces, createWriteStream(partial, { fd, flush: true }), { signal });
    renameSync(partial, target);
  } finally {
    signal?.removeEventListener("abort", remove);
    remove();
  }
}

/** Writes to a file, or with no path to standard output. Returns false if its reader left before the end. */
export async function writeOutput(text: Text, path?: string, signal?: AbortSignal): Promise<boolean> {
  try {
    if (path === undefined) await pipeline(joined(text), process.stdout, { end: false, signal });
    else await writeFile(joined(text), path, signal);
    return true;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    // A reader such as `head` has all that it wants.
    if (code === "EPIPE") return false;
    throw syscall ? unwritable(path ?? "Standard output", error) : error;
  }
}
