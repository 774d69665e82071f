// The grid of the CONV paper's (42), which the COS paper's comparison uses too.

import type { MethodChoice, Model, Trade } from "strikewave";
import { gamma } from "../src/math/special.js";

export const CONV_DIFFERENCE: string =
  "Our CONV drops the one highest frequency, which shows where a step's law is sharp and the grid is coarse.";

function yearlyVariance(model: Model): number {
  if (model.type === "black-scholes") return model.sigma ** 2;
  if (model.type === "vg") return model.sigma ** 2 + model.nu * model.theta ** 2;
  if (model.type !== "cgmy") throw new Error(`No CONV table uses ${model.type}.`);
  const { C, G, M, Y, sigma = 0 } = model;
  return sigma ** 2 + C * gamma(2 - Y) * (G ** (Y - 2) + M ** (Y - 2));
}

/** Undamped, and as wide as so many standard deviations of the log-return at maturity: the paper's δ. */
export function convGrid({ model, contract }: Trade, nodes: number, deviations: number): MethodChoice {
  const width = deviations * Math.sqrt(yearlyVariance(model) * contract.maturity);
  return { name: "conv", N: nodes, width, damping: 0, discretisation: 2 };
}
