import type { JSONVisitor } from "jsonc-parser";
import { StrikewaveError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { decodeText } from "./text.js";

/** Such a file is told what is wrong with it as JSON, however it begins. */
export const JSON_NAME = /\.(json|jsonl|ndjson)$/i;

/** A CSV header may begin with a bracket too, but not with one that opens a list of objects. */
const JSON_START = /^\s*(\{|\[\s*[{\]])/;
const SNIFFED_BYTES = 256;

export function isJson(bytes: Uint8Array): boolean {
  return JSON_START.test(decodeText(bytes.subarray(0, SNIFFED_BYTES), false));
}

/** Nothing for text that is not JSON. */
export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A sentence on the first fault. JSON.parse often gives no position, so a slower parser looks for it. */
export async function jsonFault(text: string, firstLine = 1): Promise<string> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  let fault = "It is malformed.";
  const onError: JSONVisitor["onError"] = (code, offset, length, line, column) => {
    const kind = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
    const found = length > 0 ? describe(text.slice(offset, offset + length)) : "the end";
    fault = `At line ${line + firstLine}, column ${column + 1}: ${kind.toLowerCase()}; got ${found}.`;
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
  const value = jsonIn(text);
  if (value !== undefined) return value;
  throw new StrikewaveError("invalid", `${name} must be JSON: ${expected}. ${await jsonFault(text)}`);
}
