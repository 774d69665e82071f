import type { JSONVisitor } from "jsonc-parser";
import { decodeText } from "../tables/text.js";
import { messageOf, StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import { readInput } from "./input.js";

/** What a file asks to have priced. Its contents are checked when they are priced. */
export type PricingInput = { kind: "book"; trades: unknown[] } | { kind: "grid"; request: Record<string, unknown> };

const GRID_KEYS = ["models", "maturities", "strikes"];

/** JSON.parse often gives no position, so a slower parser looks for the first fault. */
async function locateFault(text: string): Promise<string | undefined> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  let fault: string | undefined;
  const onError: JSONVisitor["onError"] = (code, offset, length, line, column) => {
    const kind = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
    const found = length > 0 ? describe(text.slice(offset, offset + length)) : "the end";
    fault = `At line ${line + 1}, column ${column + 1}: ${kind.toLowerCase()}; got ${found}.`;
    throw new SyntaxError(fault);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch {
    // Thrown to stop at the first fault, or by nesting too deep for this parser.
  }
  return fault;
}

/** `expected` says what the text should hold. */
export async function parseJson(text: string, name: string, expected: string): Promise<unknown> {
  if (text.trim() === "") throw new StrikewaveError("invalid", `${name} is empty.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const fault = (await locateFault(text)) ?? messageOf(error);
    throw new StrikewaveError("invalid", `${name} must be JSON: ${expected}. ${fault}`);
  }
}

export async function readJson(path: string, expected: string): Promise<unknown> {
  const { name, bytes } = await readInput(path);
  return parseJson(decodeText(bytes), name, expected);
}

export async function readPricingInput(path: string): Promise<PricingInput> {
  const { name, bytes } = await readInput(path);
  const expected = "a list of trades, or a grid request (to price a chain, give --model FILE)";
  const value = await parseJson(decodeText(bytes), name, expected);
  if (Array.isArray(value)) return { kind: "book", trades: value };
  if (isObject(value) && Array.isArray(value.quotes) && !("model" in value || "models" in value)) {
    throw new StrikewaveError("invalid", `${name} is a chain. To price it, give --model FILE.`);
  }
  if (isObject(value) && GRID_KEYS.some((key) => key in value)) return { kind: "grid", request: value };
  if (isObject(value) && ("model" in value || "contract" in value)) return { kind: "book", trades: [value] };
  const allowed =
    "a list of trades, one trade, or a grid request with models, market, contract, maturities and strikes";
  throw new StrikewaveError("invalid", `${name} must hold ${allowed}; got ${describe(value)}.`);
}
