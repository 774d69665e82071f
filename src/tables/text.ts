import { joinBytes } from "./byte-stream.js";

/** Text mostly begins with an ASCII character, so a zero byte gives UTF-16 away even with no byte-order mark. */
function utf16In([first, second]: Uint8Array): TextDecoder | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder("utf-16le");
  return (first === 0xfe && second === 0xff) || first === 0 ? new TextDecoder("utf-16be") : undefined;
}

/** With `stream`, a last character that is cut in two is left out. */
function decodeBytewise(bytes: Uint8Array, stream = false): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream });
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function decodeText(bytes: Uint8Array, isWhole = true): string {
  return utf16In(bytes)?.decode(bytes, { stream: !isWhole }) ?? decodeBytewise(bytes, !isWhole);
}

const LONGEST_CHARACTER = 4;
const startsLongCharacter = (byte: number): boolean => byte >= 0xc0;

/** The same, piece by piece. The first chunk must have the file's first two bytes. */
export async function* decodeChunks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let utf16: TextDecoder | undefined;
  let left: Uint8Array | undefined;
  for await (const chunk of chunks) {
    if (!left) [utf16, left] = [utf16In(chunk), new Uint8Array()];
    if (utf16) {
      yield utf16.decode(chunk, { stream: true });
      continue;
    }
    const bytes = left.length > 0 ? joinBytes([left, chunk]) : chunk;
    const tail = Math.max(0, bytes.length - LONGEST_CHARACTER);
    const last = bytes.subarray(tail).findLastIndex(startsLongCharacter);
    const end = last < 0 ? bytes.length : tail + last;
    yield decodeBytewise(bytes.subarray(0, end));
    left = bytes.subarray(end);
  }
  if (left) yield utf16?.decode() ?? decodeBytewise(left);
}

/** Without a byte-order mark, and with one kind of line break. */
export function plainText(source: string): string {
  return source.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}
