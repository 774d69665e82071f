import { blackScholes } from "../../models/black-scholes.js";
import { localPartsOf, type Pair } from "../../models/local-levy.js";
import { type PreparedModel, prepareModel } from "../../models/model.js";
import { typeOf } from "../../models/model-type.js";

type Coefficients = Record<"variance" | "hazard" | "jumpScale", number>;

/** A local Lévy model as it is seen from one spot. */
export interface Frozen {
  source: PreparedModel;
  power: number;
  /** A Lévy model with no diffusion, whose exponent is 0 if there are no jumps. */
  jumps: PreparedModel;
  atSpot: Coefficients;
  /** The parts of those that go with S^power. */
  local: Coefficients;
}

const NO_JUMPS = { type: blackScholes.type, values: { sigma: 0 } };

export function freeze(source: PreparedModel, spot: number): Frozen {
  const { power, variance, hazard, jumpScale, jumps = NO_JUMPS } = localPartsOf(source.type.definition, source.values);
  const localOf = ([, coefficient]: Pair): number => (coefficient === 0 ? 0 : coefficient * spot ** power);
  const each = (partOf: (pair: Pair) => number): Coefficients => ({
    variance: partOf(variance),
    hazard: partOf(hazard),
    jumpScale: partOf(jumpScale),
  });
  return {
    source,
    power,
    jumps: prepareModel(typeOf(jumps, "jumps"), jumps.values),
    atSpot: each((pair) => pair[0] + localOf(pair)),
    local: each(localOf),
  };
}

/** The Lévy model in which S^power stays at this many times its value at the spot. It declares no strip. */
export function levyModelOf({ source, atSpot, local }: Frozen, multiple: number): PreparedModel {
  const values = { ...source.values };
  for (const name of Object.keys(atSpot) as (keyof Coefficients)[]) {
    values[`${name}[0]`] = atSpot[name] + (multiple - 1) * local[name];
    values[`${name}[1]`] = 0;
  }
  return prepareModel(source.type, values);
}
