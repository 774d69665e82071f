import * as z from "zod";
import { StrikewaveError } from "./errors.js";
import { suggestion } from "./spelling.js";

// Each schema's message is the rest of a sentence that `parse` begins with the field's path.

export interface Range {
  above?: number;
  atLeast?: number;
  below?: number;
  atMost?: number;
}

export const POSITIVE: Range = { above: 0 };
export const NON_NEGATIVE: Range = { atLeast: 0 };
export const ANY_NUMBER: Range = {};

const LONGEST_QUOTE = 40;

/** A short description of what came, for a message. */
export function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : "a list";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * The same fields in an object that is quick to read. Node 20 gives each `{ ...terms, strike }` a shape of its own, and then
 * takes longer over one read than over this copy. Anything with fields that a copy would lose is left as it is.
 */
export function reshaped(input: unknown): unknown {
  if (!isObject(input) || Object.getPrototypeOf(input) !== Object.prototype) return input;
  const copy = Object.assign({}, input);
  return Object.keys(copy).length === Object.getOwnPropertyNames(input).length ? copy : input;
}

export function mustBe(allowed: string): { error: (issue: { input?: unknown }) => string } {
  return { error: (issue) => `must be ${allowed}; got ${describe(issue.input)}.` };
}

function describeRange({ above, atLeast, below, atMost }: Range): string {
  if (atLeast !== undefined && atMost !== undefined) return `a number from ${atLeast} to ${atMost}`;
  const limits = [
    above !== undefined && `above ${above}`,
    atLeast !== undefined && `of at least ${atLeast}`,
    below !== undefined && `below ${below}`,
    atMost !== undefined && `of at most ${atMost}`,
  ].filter(Boolean);
  return limits.length > 0 ? `a number ${limits.join(" and ")}` : "a finite number";
}

export function numberIn(range: Range): z.ZodNumber {
  let schema = z.number(mustBe(describeRange(range)));
  if (range.above !== undefined) schema = schema.gt(range.above);
  if (range.atLeast !== undefined) schema = schema.gte(range.atLeast);
  if (range.below !== undefined) schema = schema.lt(range.below);
  if (range.atMost !== undefined) schema = schema.lte(range.atMost);
  return schema;
}

/** A spot or a strike. The ceiling keeps its discounted value far from overflow. */
export const AMOUNT: z.ZodNumber = numberIn(POSITIVE).lte(1e100, mustBe("a number above 0 and of at most 1e100"));

/** A list of numbers, as an array or a typed array. */
export function listOf(item: z.ZodNumber): z.ZodType<number[]> {
  const toArray = (value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as unknown as ArrayLike<number>) : value;
  return z.preprocess(toArray, z.array(item, mustBe("a list of numbers")));
}

export function aFunction<T>(): z.ZodType<T> {
  return z.custom<T>((value) => typeof value === "function", mustBe("a function"));
}

export function oneOf<const Name extends string>(names: readonly Name[]): z.ZodType<Name> {
  return z.enum(names, {
    error: ({ input }) => `must be one of ${names.join(", ")}; got ${describe(input)}.${suggestion(input, names)}`,
  });
}

/** An object with these keys and no others. */
export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  const list = known.join(", ");
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys") return `must be an object with ${list}; got ${describe(issue.input)}.`;
      const [key] = issue.keys;
      return `has the unknown key ${describe(key)}.${suggestion(key, known)} Its keys are ${list}.`;
    },
  });
}

function explain(issues: readonly z.core.$ZodIssue[], root: string): string {
  // A misspelt key also leaves the right one missing; the misspelling is the cause.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = root + issue.path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
  if (issue.code === "invalid_union") {
    const meant = issue.errors.find(([first]) => first.path.length > 0 || first.code === "unrecognized_keys");
    if (meant) return explain(meant, path);
  }
  return `${path} ${issue.message}`;
}

/** Returns the checked value, or throws an `invalid` error that names the field under `root`. */
export function parse<T>(schema: z.ZodType<T>, input: unknown, root: string): T {
  const result = schema.safeParse(input);
  if (!result.success) throw new StrikewaveError("invalid", explain(result.error.issues, root));
  return result.data;
}

/** Reads the `type` of a model or contract. */
export function typeReader<const Name extends string>(names: readonly Name[]): (input: unknown, root: string) => Name {
  const schema = z.object({ type: oneOf(names) }, mustBe("an object with a type"));
  return (input, root) => {
    // The schema is for its message alone: a book asks this twice of every trade.
    const name = (isObject(input) && input.type) as Name;
    return names.includes(name) ? name : parse(schema, input, root).type;
  };
}
