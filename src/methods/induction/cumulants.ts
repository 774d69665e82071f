import type { Backend } from "../../backends/backend.js";
import { maturityOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import { momentAt, Probes } from "../probes.js";
import type { Put } from "./goal.js";
import { addProbe, POWERS, type Tails } from "./tails.js";

/** The mean and spread of the put's log-return, from differences of its exponent about 0. */
export async function cumulantsOf(put: Put, tails: Tails, planner: Backend): Promise<{ mean: number; spread: number }> {
  const maturity = maturityOf(put.terms);
  const spacing = Math.min(POWERS[Math.min(tails.down.moments.length, tails.up.moments.length) - 1] / 32, 1 / 4);
  const probes = new Probes();
  for (const count of [-2, -1, 1, 2]) addProbe(probes, put, maturity, count * spacing, 0);
  const results = await probes.run("probeMoments", planner);
  const [farLeft, left, right, farRight] = [0, 1, 2, 3].map((probe) => momentAt(results, probe, "bound"));
  const first = (8 * (right - left) - (farRight - farLeft)) / (12 * spacing);
  const second = (16 * (right + left) - (farRight + farLeft)) / (12 * spacing ** 2);
  const fourth = (farRight + farLeft - 4 * (right + left)) / spacing ** 4;
  const carry = accrued(put.terms.rate, maturity) - accrued(put.terms.dividendYield, maturity);
  return { mean: first + carry, spread: Math.sqrt(second + Math.sqrt(Math.max(fourth, 0))) };
}
