import type { ByteStream } from "../tables/byte-stream.js";
import { type Lines, linesOf } from "../tables/lines.js";
import { named, underName } from "../tables/source.js";
import { decodeChunks } from "../tables/text.js";
import type { StrikewaveError } from "../validation/errors.js";
import type { BookEntry, OpenBook } from "./book.js";
import type { BookReading } from "./options.js";

/** What a file asks to have priced. A chain's bytes are left in the stream. */
export type PricingInput =
  | { kind: "book"; open(reading: BookReading): Promise<OpenBook> }
  | { kind: "grid"; request: Record<string, unknown> }
  /** `refusal` says why it is no book. */
  | { kind: "chain"; refusal: StrikewaveError };

export interface InputHints {
  name: string;
  sheet?: string;
  /** Whether a model comes with it. Without one, a table that names its own models is a book, whatever else it has. */
  hasModel: boolean;
}

export const FOR_A_CHAIN = "to price a chain, give --model FILE";
export const linesIn = (stream: ByteStream): AsyncGenerator<Lines> => linesOf(decodeChunks(stream.chunks()));

/** Puts the file's name before a fault that is found on opening it, or further down. */
export function bookOf(name: string, open: (reading: BookReading) => Promise<OpenBook>): PricingInput {
  async function* namingFaults({ batches }: OpenBook): AsyncGenerator<BookEntry[]> {
    try {
      yield* batches;
    } catch (error) {
      throw named(name, error);
    }
  }
  return {
    kind: "book",
    async open(reading: BookReading): Promise<OpenBook> {
      const book = await underName(name, () => open(reading));
      return { ...book, batches: namingFaults(book) };
    },
  };
}
