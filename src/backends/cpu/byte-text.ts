// Bytes as printable text, for embedding. Base64 would hide their repeats from gzip, and cost a browser 12 kB more.

/** A byte below BASE is one character. A larger one has a character before that, for its multiple of BASE. */
const [BASE, FIRST_DIGIT, FIRST_MULTIPLE] = [86, 40, 36];

export function textOfBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => {
    const multiple = byte < BASE ? "" : String.fromCharCode(FIRST_MULTIPLE + Math.floor(byte / BASE));
    return multiple + String.fromCharCode(FIRST_DIGIT + (byte % BASE));
  }).join("");
}

export function bytesOfText(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < FIRST_DIGIT) bytes[length] = BASE * (code - FIRST_MULTIPLE);
    else bytes[length++] += code - FIRST_DIGIT;
  }
  return bytes.subarray(0, length);
}
