import { createReadStream, fstatSync, type Stats, statSync } from "node:fs";
import type { Readable } from "node:stream";
import { ByteStream } from "../tables/byte-stream.js";
import { isJson, parseJson } from "../tables/json.js";
import { LARGEST_JSON, LARGEST_TABLE } from "../tables/limits.js";
import { underName } from "../tables/source.js";
import { decodeText } from "../tables/text.js";
import { messageOf, StrikewaveError } from "../validation/errors.js";

/** In place of a path. */
export const STANDARD_STREAM = "-";

export interface Input {
  /** For messages. */
  name: string;
  bytes: Uint8Array;
}

export interface OpenFile {
  name: string;
  stream: ByteStream;
  /** A pipe that is left open would keep the process alive. */
  close(): void;
}

async function* chunksOf(source: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* source;
  } catch (error) {
    throw new StrikewaveError("invalid", `it could not be read: ${messageOf(error)}`);
  }
}

export function openFile(path: string): OpenFile {
  const isStandard = path === STANDARD_STREAM;
  const name = isStandard ? "Standard input" : path;
  let stats: Stats;
  try {
    stats = isStandard ? fstatSync(0) : statSync(path);
    if (stats.isDirectory()) throw new Error("it is a folder.");
  } catch (error) {
    throw new StrikewaveError("invalid", `${name} could not be read: ${messageOf(error)}`);
  }
  const source = isStandard ? process.stdin : createReadStream(path);
  // The reader hears of a fault when it asks for a chunk.
  source.on("error", () => {});
  const stream = new ByteStream(chunksOf(source), stats.isFile() ? stats.size : undefined);
  return { name, stream, close: () => void source.destroy() };
}

/** It refuses a file past the limit for its format. */
export async function readWhole({ name, stream }: OpenFile): Promise<Input> {
  const read = async (): Promise<Uint8Array> =>
    stream.whole(isJson((await stream.head()).bytes) ? LARGEST_JSON : LARGEST_TABLE);
  return { name, bytes: await underName(name, read) };
}

export async function readInput(path: string): Promise<Input> {
  const file = openFile(path);
  return readWhole(file).finally(file.close);
}

/** `expected` says what the file should hold. */
export async function readJson(path: string, expected: string): Promise<unknown> {
  const { name, bytes } = await readInput(path);
  return parseJson(decodeText(bytes), name, expected);
}
