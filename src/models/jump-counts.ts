// Given their number, normal jumps are a diffusion and a shift of the forward (Merton, 1976).

import { bates, hestonPlus } from "./bates.js";
import { blackScholes } from "./black-scholes.js";
import { type GeneralDefinition, type ModelDefinition, VOLATILITY } from "./definition.js";
import { type HestonParameters, heston } from "./heston.js";
import { merton } from "./merton.js";
import { type PreparedModel, prepareModel } from "./model.js";
import { ModelType } from "./model-type.js";

const hestonWithDiffusion: GeneralDefinition<keyof HestonParameters | "sigma"> = {
  ...heston,
  parameters: { ...heston.parameters, sigma: VOLATILITY },
  exponent: hestonPlus(blackScholes.exponent),
};

const WITHOUT_JUMPS = new Map<ModelDefinition, ModelDefinition>([
  [merton, blackScholes],
  [bates, hestonWithDiffusion],
]);
const compiled = new Map<ModelDefinition, ModelType>();

interface JumpCounts {
  /** The mean of the count, which is Poisson, and its mean when weighted by the asset. */
  mean: number;
  assetMean: number;
  /** ln(forward given the count / forward). */
  shiftAt(count: number): number;
  modelAt(count: number): PreparedModel;
}

/** Only a model with normal jumps has them. */
export function jumpCountsOf({ type, values }: PreparedModel, maturity: number): JumpCounts | undefined {
  const definition = WITHOUT_JUMPS.get(type.definition);
  const { lambda, jumpMean, jumpVol, sigma = 0 } = values;
  if (!definition || lambda === 0) return undefined;
  const jumpless = compiled.get(definition) ?? new ModelType(definition);
  compiled.set(definition, jumpless);
  const [mean, growth] = [lambda * maturity, jumpMean + jumpVol ** 2 / 2];
  return {
    mean,
    assetMean: mean * Math.exp(growth),
    shiftAt: (count) => count * growth - mean * Math.expm1(growth),
    modelAt: (count) =>
      prepareModel(jumpless, { ...values, sigma: Math.hypot(sigma, jumpVol * Math.sqrt(count / maturity)) }),
  };
}
