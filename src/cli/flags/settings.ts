// Flags whose value is an object: `name=value` pairs, JSON, or the path of a JSON file.

import { existsSync } from "node:fs";
import { readJson } from "../../io/input.js";
import { parseJson } from "../../tables/json.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe, isObject } from "../../validation/fields.js";

/** For a flag that may be given more than once. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Text that is not a number is left for the library to accept or refuse. */
function scalarOf(text: string): unknown {
  if (text.trim() === "") return null;
  return Number.isNaN(Number(text)) ? text.trim() : Number(text);
}

export function pairOf(pair: string, flag: string): [string, unknown] {
  const [name, value, ...extra] = pair.split("=");
  if (value !== undefined && extra.length === 0) {
    return [name.trim(), value.includes(":") ? value.split(":").map(scalarOf) : scalarOf(value)];
  }
  throw new StrikewaveError("invalid", `${flag} must be name=value pairs, with commas between; got ${describe(pair)}.`);
}

/** A word, in `presets`, may stand for a whole object. */
async function objectOf(text: string, flag: string, presets: Record<string, object>): Promise<object> {
  if (Object.hasOwn(presets, text)) return presets[text];
  const isInline = text.trimStart().startsWith("{");
  if (!isInline && !existsSync(text) && (text.includes("=") || !text.includes("."))) {
    return Object.fromEntries(text.split(",").map((pair) => pairOf(pair, flag)));
  }
  const value = await (isInline ? parseJson(text, flag, "an object") : readJson(text, "an object"));
  if (isObject(value)) return value;
  throw new StrikewaveError("invalid", `${flag}: ${text} must hold an object; got ${describe(value)}.`);
}

/** Later values override earlier ones. `low:high` is a list of two, with null for an end left out. */
export async function readSettings(
  texts: readonly string[] | undefined,
  flag: string,
  presets: Record<string, object> = {},
): Promise<object | undefined> {
  if (!texts) return undefined;
  const objects = await Promise.all(texts.map((text) => objectOf(text, flag, presets)));
  return Object.fromEntries(objects.flatMap(Object.entries));
}
