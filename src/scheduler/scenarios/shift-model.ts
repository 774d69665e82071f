import { hasVariance } from "../../models/catalogue.js";
import { type PreparedModel, parseModel, vegaDirection } from "../../models/model.js";
import type { Values } from "../../models/model-type.js";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import { onceShifted, type Shifts } from "./scenario.js";

/** The entries of a `modelShift` that a model has. It warns of the rest, which are for other trades' models. */
export function ownShifts(
  { modelShift }: Shifts,
  type: string,
  parameters: readonly string[],
  warnings: Warning[],
): [name: string, amount: number][] {
  const entries = Object.entries(modelShift);
  for (const [name] of entries.filter(([name]) => !parameters.includes(name))) {
    const message = `modelShift.${name} was not applied, since this ${type} model has no such parameter.`;
    warnings.push({ code: "ignored-key", message });
  }
  return entries.filter(([name]) => parameters.includes(name));
}

/** A negative root would square to a valid variance, so the model's own check would not see it. */
function shiftedVariance(values: Values, name: string, volShift: number): number {
  const root = Math.sqrt(values[name]) + volShift;
  if (root >= 0) return root ** 2;
  throw new StrikewaveError("invalid", `the square root of model.${name} must be at least 0; got ${root}.`);
}

/** The parameters that a shift of the volatility moves, with their new values. */
function movedByVol(model: PreparedModel, volShift: number): Values {
  if (volShift === 0) return {};
  const { values } = model;
  const { type } = model.type.definition;
  const speeds = vegaDirection(model)?.parameters;
  if (!speeds) {
    const message = `volShift moves what vega measures, and this ${type} model has no sigma. Use modelShift.`;
    throw new StrikewaveError("invalid", message);
  }
  const moved = ([name, speed = 0]: [string, number | undefined]): [string, number] => [
    name,
    hasVariance(type) ? shiftedVariance(values, name, volShift) : values[name] + speed * volShift,
  ];
  return onceShifted(() => Object.fromEntries(Object.entries(speeds).map(moved)));
}

/** The model as it would be typed. A local model's flat names, such as `hazard[0]` and `jumps.nu`, are paths. */
function typed({ type: { definition } }: PreparedModel, values: Values, names: Iterable<string>): object {
  const model: Record<string, unknown> = { type: definition.type };
  const jumps: Record<string, unknown> = { type: definition.local?.jumps?.type };
  for (const name of names) {
    const [key, part] = definition.local ? name.split(/[.[]/) : [name];
    if (part === undefined) model[key] = values[name];
    else if (key === "jumps") model.jumps = Object.assign(jumps, { [part]: values[name] });
    else model[key] = [values[`${key}[0]`], values[`${key}[1]`]];
  }
  return model;
}

/** Applies `volShift`, then `modelShift`, and checks the result as any model is checked. */
export function shiftedModel(model: PreparedModel, shifts: Shifts, warnings: Warning[]): PreparedModel {
  const { definition, names } = model.type;
  const moved = { ...movedByVol(model, shifts.volShift) };
  for (const [name, amount] of ownShifts(shifts, definition.type, names, warnings)) {
    moved[name] = (moved[name] ?? model.values[name]) + amount;
  }
  const input = typed(model, { ...model.values, ...moved }, [...model.given, ...Object.keys(moved)]);
  return onceShifted(() => parseModel(input, "model", warnings));
}
