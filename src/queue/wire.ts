// JSON that also carries NaN, the infinities and typed arrays.

import type * as z from "zod";
import { messageOf, StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";

/** Of requests and replies. It changes whenever either does. */
export const FORMAT_VERSION = 1;

const COLUMNS = [Float64Array, Float32Array, Uint32Array, Uint8Array];

function pack(_key: string, value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : { $number: String(value) };
  if (!ArrayBuffer.isView(value)) return value;
  const type = COLUMNS.find((candidate) => value instanceof candidate);
  if (!type) return Array.from(value as Int32Array);
  return {
    $column: type.name,
    bytes: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64"),
  };
}

function unpack(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  if (typeof value.$number === "string") return Number(value.$number);
  const type = typeof value.bytes === "string" && COLUMNS.find(({ name }) => name === value.$column);
  // Copied, since a Buffer may lie unaligned in a pool.
  return type ? new type(new Uint8Array(Buffer.from(value.bytes as string, "base64")).buffer) : value;
}

export function encode(body: object): string {
  return JSON.stringify({ version: FORMAT_VERSION, ...body }, pack);
}

/** Throws an `invalid` error about `subject`. The body comes back as it was sent, with its keys in their order. */
export function decode<Body>(text: string, schema: z.ZodType<Body>, subject: string): Body {
  const refuse = (fault: string): never => {
    throw new StrikewaveError("invalid", `${subject} ${fault}.`);
  };
  let message: unknown;
  try {
    // A reviver is several times as slow, and most messages need none.
    message = JSON.parse(text, text.includes('{"$') ? unpack : undefined);
  } catch (error) {
    refuse(`is malformed: ${messageOf(error)}`);
  }
  const { version, ...body } = isObject(message) ? message : refuse("is malformed: it is not an object");
  if (version !== FORMAT_VERSION) {
    const advice = "Run the same release of strikewave on every machine";
    refuse(`must have the format version ${FORMAT_VERSION}; got ${describe(version)}. ${advice}`);
  }
  const [issue] = schema.safeParse(body).error?.issues ?? [];
  return issue ? refuse(`is malformed at ${describe(issue.path.join("."))}: ${issue.message}`) : (body as Body);
}
