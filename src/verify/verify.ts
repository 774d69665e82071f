import * as z from "zod";
import { Breaks } from "../backends/breaks.js";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import { routeForCall } from "../scheduler/call-route.js";
import type { Devices } from "../scheduler/devices.js";
import { type PriceOptions, parseOptions } from "../scheduler/options.js";
import { priceTrades } from "../scheduler/price-trades.js";
import { routeFor } from "../scheduler/routing.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { mustBe, parse } from "../validation/fields.js";
import { type Difference, differencesOf } from "./differences.js";
import { canJudge, findReferences } from "./references.js";
import { builtInSuite, type Trial } from "./suite.js";

export interface VerifyOptions extends PriceOptions {
  /** Pass although some trades were refused or did not converge. A disagreement still fails. */
  allowSkips?: boolean;
  /** Do not pass on a software adapter. */
  requireHardware?: boolean;
}

export interface VerifyReport {
  passed: boolean;
  /** Trades that converged on the GPU, and that the CPU priced at least as well. */
  compared: number;
  /** Trades that were refused, or did not converge. */
  skipped: number;
  adapter: AdapterInfo;
  /** For each model and contract type, what came nearest to, or went furthest past, what is allowed. */
  worst: Difference[];
  /** The trades compared, by such keys as "cos f32 against sinh". */
  coverage: Record<string, number>;
  /** Why it did not pass. */
  failures: string[];
}

const flag = z.boolean(mustBe("true or false")).default(false);
const verifySchema = z.looseObject({ allowSkips: flag, requireHardware: flag }, mustBe("an object"));

class Tally {
  readonly worst = new Map<string, Difference>();
  readonly coverage: Record<string, number> = {};
  tried = 0;
  compared = 0;
  lacksDoubleFloat = false;

  async add({ trades, options }: Trial, devices: Devices): Promise<void> {
    const settings = parseOptions(options);
    const onGpu = await priceTrades(trades, settings, routeForCall(routeFor("gpu", devices), settings.signal));
    const references = await findReferences(
      trades,
      onGpu,
      settings,
      routeForCall(routeFor("cpu", devices), settings.signal),
    );
    this.tried += trades.length;
    const breaks = new Breaks(settings.signal);
    for (const [index, gpu] of onGpu.entries()) {
      if (breaks.isDue) await breaks.take();
      const cpu = references[index];
      // A payoff at maturity 0 has no reference: it never reached the GPU, so it proves nothing.
      if (gpu.error || !cpu) continue;
      for (const difference of differencesOf(trades[index], index, gpu, cpu, settings)) this.note(difference);
      if (gpu.warnings?.some(({ code }) => code === "no-double-float")) this.lacksDoubleFloat = true;
      if (!gpu.converged || !canJudge(cpu, gpu)) continue;
      const key = `${gpu.method} ${gpu.precision} against ${cpu.method}`;
      this.coverage[key] = (this.coverage[key] ?? 0) + 1;
      this.compared++;
    }
  }

  private note(found: Difference): void {
    const key = `${found.model} ${found.contract}`;
    const held = this.worst.get(key);
    if (!(held && held.difference / held.allowed >= found.difference / found.allowed)) this.worst.set(key, found);
  }
}

export async function verify(
  devices: Devices,
  trades: readonly AnyTrade[] | undefined,
  given: unknown = {},
): Promise<VerifyReport> {
  const { allowSkips, requireHardware, ...options } = parse(verifySchema, given, "options");
  parseOptions(options);
  const { adapter } = await devices.gpu();
  const tally = new Tally();
  for (const trial of trades ? [{ trades, options }] : builtInSuite(options)) await tally.add(trial, devices);

  const { compared, tried, coverage } = tally;
  const [worst, skipped] = [[...tally.worst.values()], tried - compared];
  const failures = worst
    .filter(({ difference, allowed }) => !(difference <= allowed))
    .map(({ model, contract }) => `The GPU and the CPU disagree on ${model} ${contract}.`);
  if (compared === 0) failures.push("Nothing was compared.");
  if (skipped > 0 && !allowSkips) {
    failures.push(`${skipped} of ${tried} trades were refused, expired or not converged.`);
    if (tally.lacksDoubleFloat) failures.push("This GPU failed the test of double-float arithmetic.");
  }
  if (requireHardware && adapter.software) failures.push("The adapter is a software one.");
  return { passed: failures.length === 0, compared, skipped, adapter, worst, coverage, failures };
}
