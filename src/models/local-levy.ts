// Local volatility, default and state-dependent jumps: Borovykh, Pascucci and Oosterlee (2017).

import * as z from "zod";
import { add, mul, sub, type Term } from "../math/algebra.js";
import { StrikewaveError } from "../validation/errors.js";
import { isObject, mustBe, NON_NEGATIVE, numberIn, oneOf, parse, record } from "../validation/fields.js";
import type { BuiltInJumps } from "./built-in.js";
import { type BuiltIn, DEFINITIONS } from "./catalogue.js";
import { type GeneralDefinition, type LevyDefinition, type Parameter, type Terms, VARIANCE } from "./definition.js";
import { compensated } from "./exponent.js";
import type { JumpLaw } from "./jump-law.js";

export const LOCAL_LEVY = "local-levy";

/** constant + coefficient × S^power. */
export type Pair = readonly [constant: number, coefficient: number];

/** A definition's models, less their diffusion, if it has a jump law. */
type JumpsOf<Definition> = Definition extends { jumpLaw: unknown; examples: readonly (infer M)[] }
  ? Definition extends { sigmaShapesJumps: true }
    ? M
    : Omit<M, "sigma">
  : never;

export interface LocalLevyModel {
  type: "local-levy";
  /** At most 0. */
  power?: number;
  variance?: Pair;
  hazard?: Pair;
  /** Multiplies the rate of every jump. */
  jumpScale?: Pair;
  jumps?: JumpsOf<BuiltIn>;
}

type Values = Readonly<Record<string, number>>;
type JumpDefinition = LevyDefinition & Pick<BuiltInJumps<Values>, "jumpLaw" | "sigmaShapesJumps">;

const PAIRS = ["variance", "hazard", "jumpScale"] as const;
const JUMPS = Object.fromEntries(
  DEFINITIONS.filter((definition) => "jumpLaw" in definition).map((definition) => [definition.type, definition]),
) as Record<string, JumpDefinition>;
const JUMP_PREFIX = "jumps.";
const POWER: Parameter = { atLeast: -100, atMost: 0 };

const pairOf = (fallback: Pair): z.ZodType<Pair> =>
  z
    .tuple([numberIn(NON_NEGATIVE), numberIn(NON_NEGATIVE)], mustBe("a pair [constant, coefficient]"))
    .default([...fallback]);
export const localLevySchema = record({
  type: z.literal(LOCAL_LEVY),
  power: numberIn(POWER).default(0),
  variance: pairOf([0, 0]),
  hazard: pairOf([0, 0]),
  jumpScale: pairOf([1, 0]),
  jumps: z.looseObject({ type: oneOf(Object.keys(JUMPS)) }, mustBe("an object with a type")).optional(),
});

function jumpParametersOf({ parameters, sigmaShapesJumps }: JumpDefinition): [string, Parameter][] {
  return Object.entries(parameters).filter(([name]) => name !== "sigma" || sigmaShapesJumps);
}

export const JUMP_SCHEMAS: Record<string, z.ZodType<Values>> = Object.fromEntries(
  Object.entries(JUMPS).map(([type, jumps]) => {
    const fields = jumpParametersOf(jumps).map(([name, range]) => [name, numberIn(range)]);
    return [type, record({ type: z.literal(type), ...Object.fromEntries(fields) }) as z.ZodType<Values>];
  }),
);

/** The jumps' own parameters, out of the flat list. */
function jumpPartOf<T>(jumps: LevyDefinition, flat: Readonly<Record<string, T>>, noDiffusion: T): Record<string, T> {
  return Object.fromEntries(
    Object.keys(jumps.parameters).map((name) => [name, flat[JUMP_PREFIX + name] ?? noDiffusion]),
  );
}

/** Parameters are flat, named as in `variance[1]` and `jumps.lambda`. The exponent is that of the model frozen at S = 1. */
export function localDefinition(jumpType: string | undefined): GeneralDefinition {
  const jumps = jumpType === undefined ? undefined : JUMPS[jumpType];
  const own = PAIRS.flatMap((name) =>
    [0, 1].map((part) => [`${name}[${part}]`, name === "variance" && part === 0 ? VARIANCE : NON_NEGATIVE]),
  );
  const ofJumps = jumps ? jumpParametersOf(jumps).map(([name, range]) => [JUMP_PREFIX + name, range]) : [];
  const atOne = (parameters: Terms<string>, name: string): Term =>
    add(parameters[`${name}[0]`], parameters[`${name}[1]`]);
  return {
    type: LOCAL_LEVY,
    levy: false,
    local: { jumps },
    parameters: { power: POWER, ...Object.fromEntries([...own, ...ofJumps]) },
    check(values) {
      const objection = jumps?.check?.(jumpPartOf(jumps, values, 0));
      return objection && `in jumps, ${objection}`;
    },
    exponent(iu, parameters, t) {
      const smooth = mul(sub(iu, 1), add(mul(0.5, atOne(parameters, "variance"), iu), atOne(parameters, "hazard")));
      if (!jumps) return mul(t, smooth);
      const perYear = compensated(iu, (z) => jumps.exponent(z, jumpPartOf(jumps, parameters, add())));
      return mul(t, add(smooth, mul(atOne(parameters, "jumpScale"), perYear)));
    },
  };
}

/** A checked model's flat parameters, and the names of those that it was given. */
export function flattenLocal(input: unknown, root: string): { jumpType?: string; values: Values; given: string[] } {
  const { power } = input as { power?: unknown };
  if (typeof power === "number" && power > 0) {
    const reason = "or the discounted stock is not a martingale";
    throw new StrikewaveError("invalid", `${root}.power must be at most 0, ${reason}; got ${power}.`);
  }
  const model = parse(localLevySchema, input, root);
  const values: Record<string, number> = { power: model.power };
  for (const name of PAIRS) [values[`${name}[0]`], values[`${name}[1]`]] = model[name];
  if (model.jumps) {
    const jumps = parse(JUMP_SCHEMAS[model.jumps.type], model.jumps, `${root}.jumps`);
    for (const [name] of jumpParametersOf(JUMPS[model.jumps.type])) values[JUMP_PREFIX + name] = jumps[name];
  }
  const isGiven = (name: string): boolean => isObject(input) && input[name.split(/[.[]/)[0]] !== undefined;
  return { jumpType: model.jumps?.type, values, given: Object.keys(values).filter(isGiven) };
}

interface LocalParts extends Record<(typeof PAIRS)[number], Pair> {
  power: number;
  /** A Lévy model with no diffusion. */
  jumps?: { type: string; values: Values };
}

export function localPartsOf({ local }: { local?: GeneralDefinition["local"] }, values: Values): LocalParts {
  const [variance, hazard, jumpScale] = PAIRS.map((name): Pair => [values[`${name}[0]`], values[`${name}[1]`]]);
  const jumps = local?.jumps && { type: local.jumps.type, values: jumpPartOf(local.jumps, values, 0) };
  return { power: values.power, variance, hazard, jumpScale, jumps };
}

export function jumpLawOf({ type, values }: NonNullable<LocalParts["jumps"]>): JumpLaw {
  return JUMPS[type].jumpLaw(values);
}

/** Under any other model there is no default. */
export function mayDefault(values: Values): boolean {
  return values["hazard[0]"] + values["hazard[1]"] > 0;
}

/** How much of a parameter has, at this spot, the effect that 1 of a constant has. */
export function unitOfParameter(values: Values, name: string, spot: number): number {
  return name.endsWith("[1]") ? spot ** -values.power : 1;
}

/** Any hazard that grows as the stock falls turns its reaching 0 into a default, so a price may jump there. */
export function jumpsInParameter(values: Values, name: string): boolean {
  return name === "hazard[1]" && values[name] === 0 && values.power < 0;
}
