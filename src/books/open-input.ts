// Tells what a file holds, and opens it if that is a book.

import type { ByteStream } from "../tables/byte-stream.js";
import { isWorkbook } from "../tables/file-kind.js";
import { isJson, JSON_NAME, parseJson } from "../tables/json.js";
import { LARGEST_JSON } from "../tables/limits.js";
import { fileFault } from "../tables/row.js";
import { underName } from "../tables/source.js";
import { decodeText, plainText } from "../tables/text.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import { isJsonLines, linesBook, listBook } from "./json-book.js";
import type { InputHints, PricingInput } from "./pricing-input.js";
import { bookOf, FOR_A_CHAIN, linesIn } from "./pricing-input.js";

const GRID_KEYS = ["models", "maturities", "strikes"];
async function jsonInput(stream: ByteStream, { name }: InputHints): Promise<PricingInput> {
  const text = decodeText(await underName(name, () => stream.whole(LARGEST_JSON)));
  const value = await parseJson(text, name, `a list of trades, or a grid request (${FOR_A_CHAIN})`);
  const listOf = (trades: unknown[]): PricingInput => bookOf(name, async (reading) => listBook(trades, reading));
  if (Array.isArray(value)) return listOf(value);
  if (isObject(value) && Array.isArray(value.quotes) && !("model" in value || "models" in value)) {
    return { kind: "chain", refusal: fileFault(`${name} is a chain. To price it, give --model FILE.`) };
  }
  if (isObject(value) && GRID_KEYS.some((key) => key in value)) return { kind: "grid", request: value };
  if (isObject(value) && ("model" in value || "contract" in value)) return listOf([value]);
  const allowed =
    "a list of trades, one trade, or a grid request with models, market, contract, maturities and strikes";
  throw new StrikewaveError("invalid", `${name} must hold ${allowed}; got ${describe(value)}.`);
}

/** Loaded on first use, since JSON needs none of it. */
const loadTableInput = (): Promise<typeof import("./table-input.js")> => import("./table-input.js");

export async function openInput(stream: ByteStream, hints: InputHints): Promise<PricingInput> {
  const { name, hasModel } = hints;
  const { bytes, isWhole } = await underName(name, () => stream.head());
  if (await underName(name, async () => isWorkbook(bytes))) {
    const { workbookInput } = await loadTableInput();
    return underName(name, () => workbookInput(stream, hints));
  }
  const start = plainText(decodeText(bytes, isWhole));
  if (isJsonLines(start)) return bookOf(name, (reading) => linesBook(linesIn(stream), reading));
  if (isJson(bytes) || /^\s*\[\s*\{/.test(start)) return jsonInput(stream, hints);
  const { textInput } = await loadTableInput();
  const input = await underName(name, async () => textInput(stream, start, hints));
  const mayBeJson = !hasModel && (JSON_NAME.test(name) || /^\s*\[(?![A-Z])/.test(start));
  return input.kind === "chain" && mayBeJson ? jsonInput(stream, hints) : input;
}
