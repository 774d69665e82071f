import { z } from "zod";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import type { Devices } from "../scheduler/devices.js";
import { type PriceOptions, parseOptions, TIGHTEST_TOLERANCE } from "../scheduler/options.js";
import { priceTrades } from "../scheduler/price-trades.js";
import type { Result, TradeId } from "../scheduler/result.js";
import { routeFor } from "../scheduler/routing.js";
import type { Trade } from "../scheduler/trade.js";
import { mustBe, parse } from "../validation/fields.js";
import { builtInSuite } from "./suite.js";

export interface VerifyOptions extends PriceOptions {
  /** Pass although some trades were refused or did not converge. A disagreement still fails. */
  allowSkips?: boolean;
  /** Do not pass on a software adapter. */
  requireHardware?: boolean;
}

/** The trade of one model and contract type that came nearest to, or went furthest past, what is allowed. */
export interface Difference {
  model: string;
  contract: string;
  /** The trade's place in the list, and its id if it has one. */
  index: number;
  id?: TradeId;
  gpu: number;
  cpu: number;
  difference: number;
  /** The sum of the two error estimates. */
  allowed: number;
}

export interface VerifyReport {
  passed: boolean;
  /** Trades that converged on the GPU, and that the CPU priced at least as well. */
  compared: number;
  /** Trades that were refused, or did not converge. */
  skipped: number;
  adapter: AdapterInfo;
  worst: Difference[];
  /** Why it did not pass. */
  failures: string[];
}

/** The CPU works to a tighter tolerance, so that a difference is nearly all the GPU's error. */
const CPU_TIGHTENING = 0.01;

const flag = z.boolean(mustBe("true or false")).default(false);
const verifySchema = z.looseObject({ allowSkips: flag, requireHardware: flag }, mustBe("an object"));

function compare(
  trades: readonly Trade[],
  onGpu: Result[],
  onCpu: Result[],
): { worst: Difference[]; compared: number } {
  const worst = new Map<string, Difference>();
  let compared = 0;
  onGpu.forEach((gpu, index) => {
    const cpu = onCpu[index];
    // A payoff at maturity 0 never reached the GPU, so it proves nothing.
    if (gpu.error || cpu.error || gpu.backend !== "gpu") return;
    const trade = trades[index];
    const [model, contract] = [trade.model.type, trade.contract.type];
    // Flagged prices are held to their estimates too.
    const [difference, allowed] = [Math.abs(gpu.price - cpu.price), gpu.errorEstimate + cpu.errorEstimate];
    if (gpu.converged && (cpu.converged || cpu.errorEstimate <= gpu.errorEstimate)) compared++;
    const held = worst.get(`${model} ${contract}`);
    if (held && held.difference / held.allowed >= difference / allowed) return;
    const id = gpu.id === undefined ? {} : { id: gpu.id };
    worst.set(`${model} ${contract}`, {
      model,
      contract,
      index,
      ...id,
      gpu: gpu.price,
      cpu: cpu.price,
      difference,
      allowed,
    });
  });
  return { worst: [...worst.values()], compared };
}

export async function verify(
  devices: Devices,
  given: readonly Trade[] | undefined,
  options: unknown = {},
): Promise<VerifyReport> {
  const { allowSkips, requireHardware, ...priceOptions } = parse(verifySchema, options, "options");
  const settings = parseOptions(priceOptions);
  const { adapter } = await devices.gpu();
  const trades = given ?? builtInSuite();
  const tolerance = Math.max(settings.tolerance * CPU_TIGHTENING, TIGHTEST_TOLERANCE);
  const onGpu = await priceTrades(trades, settings, routeFor("gpu", devices));
  const onCpu = await priceTrades(trades, { ...settings, tolerance, onProgress: undefined }, routeFor("cpu", devices));

  const { worst, compared } = compare(trades, onGpu, onCpu);
  const skipped = trades.length - compared;
  const failures = worst
    .filter(({ difference, allowed }) => !(difference <= allowed))
    .map(({ model, contract }) => `The GPU and the CPU disagree on ${model} ${contract}.`);
  if (compared === 0) failures.push("Nothing was compared.");
  if (skipped > 0 && !allowSkips)
    failures.push(`${skipped} of ${trades.length} trades were refused, expired or not converged.`);
  if (requireHardware && adapter.software) failures.push("The adapter is a software one.");
  return { passed: failures.length === 0, compared, skipped, adapter, worst, failures };
}
