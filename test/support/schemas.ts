import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { ROOT } from "./command.js";

export const SCHEMA_NAMES = ["book", "fit", "grid", "scenario", "trade"];

/** Throws at what Ajv would by default only warn of. */
export function compile(schema) {
  return new Ajv({ strictTypes: true, strictTuples: true }).compile(schema);
}

export function readJson(path) {
  return JSON.parse(readFileSync(join(ROOT, path), "utf8"));
}

export function builtSchema(name) {
  return compile(readJson(`schemas/${name}.schema.json`));
}

const STRANGE_VALUES = [null, true, "x", "put", -1e101, -2, -1, 0, 0.5, 1, 2, 2.5, 1e6, 1e101, [], [1], ["x"], {}];

/** Every copy of a value with one change: a part replaced, a part left out, or a key added. */
export function* mutantsOf(value) {
  yield* STRANGE_VALUES;
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) {
      yield value.toSpliced(index, 1);
      for (const mutant of mutantsOf(item)) yield value.with(index, mutant);
    }
  } else if (typeof value === "object" && value !== null) {
    for (const key of ["extra", "strike", "strikes", "dates", "every"]) yield { ...value, [key]: [1] };
    yield { every: 0.5, ...value };
    for (const key of Object.keys(value)) {
      const { [key]: part, ...rest } = value;
      yield rest;
      for (const mutant of mutantsOf(part)) yield { ...rest, [key]: mutant };
    }
  }
}
