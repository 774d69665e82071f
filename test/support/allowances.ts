import { scaleOf } from "./trades.js";

/** How far each output may be from the truth, in tolerances. */
const ALLOWANCES = {
  delta: (size, scale, spot) => 100 * (size + scale / spot),
  gamma: (size, scale, spot) => 1000 * (size + scale / spot ** 2),
  vega: (size, scale) => 100 * (size + scale),
  theta: (size, scale) => 100 * (size + scale),
  rho: (size, scale) => 100 * (size + scale),
  impliedVol: (size) => 100 * (size + 1),
  parSpread: (size) => 10 * (size + 1),
};

/** A par spread comes without being asked for. */
export const ALL_OUTPUTS = [...Object.keys(ALLOWANCES).filter((name) => name !== "parSpread"), "sensitivities"];

/** Each number among a result's outputs, by a name such as `delta` or `sensitivities.rho`. */
export function outputsOf(result) {
  const own = Object.keys(ALLOWANCES).map((name) => [name, result[name]]);
  const byParameter = Object.entries(result.sensitivities ?? {}).map(([name, value]) => [
    `sensitivities.${name}`,
    value,
  ]);
  return Object.fromEntries([...own, ...byParameter].filter(([, value]) => value !== undefined));
}

export function allowanceOf(name, truth, { model, market, contract }, tolerance) {
  const scale = scaleOf({ market, contract });
  const [, parameter] = name.split(".");
  if (parameter) return 100 * tolerance * (Math.abs(truth) + scale / Math.max(1, Math.abs(model[parameter])));
  return tolerance * ALLOWANCES[name](Math.abs(truth), scale, market.spot);
}
