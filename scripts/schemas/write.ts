// Writes the JSON Schemas that the package ships.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { scenarioSchema } from "../../src/scheduler/scenarios/scenario.js";
import { isObject } from "../../src/validation/fields.js";
import { ROOT } from "../project.mjs";
import { fit } from "./fit.js";
import { book, grid, trade } from "./requests.js";

const FOLDER = join(ROOT, "schemas");

const SCHEMAS: Record<string, [schema: z.ZodType, description: string]> = {
  trade: [trade, "One trade, as pricer.price takes it. Times are in years."],
  book: [book, "A list of trades, or one, as strikewave price reads it. Calendar dates may stand for times."],
  grid: [grid, "A grid request, as pricer.priceGrid and strikewave price take it."],
  scenario: [scenarioSchema, "One scenario, as pricer.priceScenarios takes it."],
  fit: [fit, "A fit to a chain or to a CDS curve, as calibrate gives it. Later releases may add keys."],
};

/** Ajv's strict mode warns of a list of types. */
function withoutTypeLists(_key: string, value: unknown): unknown {
  if (!isObject(value) || !Array.isArray(value.type)) return value;
  const { type: types, ...rest } = value;
  return { ...rest, anyOf: types.map((type) => ({ type })) };
}

mkdirSync(FOLDER, { recursive: true });
for (const [name, [schema, description]] of Object.entries(SCHEMAS)) {
  // Draft 7 is the one that editors, and Ajv's default class, read.
  const { $schema, ...rest } = z.toJSONSchema(schema, { target: "draft-07", io: "input" });
  const whole = { $schema, title: `strikewave ${name}`, description, ...rest };
  writeFileSync(join(FOLDER, `${name}.schema.json`), `${JSON.stringify(whole, withoutTypeLists, 2)}\n`);
}
