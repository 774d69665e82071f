import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { messageOf, StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";

export const STANDARD_INPUT = "-";

/** What a file asks to have priced. Its contents are checked when they are priced. */
export type PricingInput = { kind: "book"; trades: unknown[] } | { kind: "grid"; request: Record<string, unknown> };

const GRID_KEYS = ["models", "maturities", "strikes"];

/** JSON begins with an ASCII character, so a zero byte gives UTF-16 away even with no byte-order mark. */
function decode(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Some versions of V8 give only an offset. */
function withLineAndColumn(message: string, text: string): string {
  return message.replace(/at position (\d+)$/, (_, offset: string) => {
    const lines = text.slice(0, Number(offset)).split("\n");
    return `at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
  });
}

function parseJson(text: string, name: string): unknown {
  if (text.trim() === "") throw new StrikewaveError("invalid", `${name} is empty.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = withLineAndColumn(messageOf(error), text);
    throw new StrikewaveError("invalid", `${name} must be JSON: a list of trades, or a grid request. ${cause}`);
  }
}

export async function readPricingInput(path: string): Promise<PricingInput> {
  const name = path === STANDARD_INPUT ? "Standard input" : path;
  let text: string;
  try {
    text = decode(await (path === STANDARD_INPUT ? buffer(process.stdin) : readFile(path)));
  } catch (error) {
    throw new StrikewaveError("invalid", `${name} could not be read: ${messageOf(error)}`);
  }
  const value = parseJson(text, name);
  if (Array.isArray(value)) return { kind: "book", trades: value };
  if (isObject(value) && GRID_KEYS.some((key) => key in value)) return { kind: "grid", request: value };
  if (isObject(value) && ("model" in value || "contract" in value)) return { kind: "book", trades: [value] };
  const allowed =
    "a list of trades, one trade, or a grid request with models, market, contract, maturities and strikes";
  throw new StrikewaveError("invalid", `${name} must hold ${allowed}; got ${describe(value)}.`);
}
