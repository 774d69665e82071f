import * as z from "zod";
import type { BackendName } from "../backends/backend.js";
import { Breaks } from "../backends/breaks.js";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import { routeForCall } from "../scheduler/call-route.js";
import type { Devices } from "../scheduler/devices.js";
import { type PriceOptions, type Progress, parseOptions } from "../scheduler/options.js";
import { priceTrades } from "../scheduler/price-trades.js";
import { routeFor } from "../scheduler/routing.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { mustBe, parse } from "../validation/fields.js";
import { type Difference, differencesOf } from "./differences.js";
import { canJudge, findReferences } from "./references.js";
import { builtInSuite, type Trial, webglSuite } from "./suite.js";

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

type Verified = Exclude<BackendName, "cpu">;

class Tally {
  readonly worst = new Map<string, Difference>();
  readonly coverage: Record<string, number> = {};
  tried = 0;
  compared = 0;
  lacksDoubleFloat = false;

  constructor(
    private readonly devices: Devices,
    private readonly backend: Verified,
  ) {}

  async add({ trades, options }: Trial): Promise<void> {
    const { devices, backend } = this;
    const settings = parseOptions(options);
    const onGpu = await priceTrades(trades, settings, routeForCall(routeFor(backend, devices), settings.signal));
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
      // A payoff at maturity 0, or a price that WebGL left to the CPU, proves nothing.
      if (gpu.error || !cpu || gpu.backend !== backend) continue;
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
  backend: Verified,
  trades: readonly AnyTrade[] | undefined,
  given: unknown = {},
): Promise<VerifyReport> {
  const { allowSkips, requireHardware, ...options } = parse(verifySchema, given, "options");
  const { onProgress } = parseOptions(options);
  const { adapter } = await devices[backend]();
  const tally = new Tally(devices, backend);
  const trials = trades ? [{ trades, options }] : (backend === "webgl" ? webglSuite : builtInSuite)(options);
  const inSuite = (trial: Trial): Trial => {
    const total = trials.reduce((sum, { trades }) => sum + trades.length, 0);
    const follow = ({ done }: Progress): void => onProgress?.({ done: tally.tried + done, total });
    return { ...trial, options: { ...trial.options, onProgress: follow } };
  };
  for (const trial of trials) await tally.add(trades ? trial : inSuite(trial));

  const { compared, tried, coverage } = tally;
  const [worst, skipped] = [[...tally.worst.values()], tried - compared];
  const failures = worst
    .filter(({ difference, allowed }) => !(difference <= allowed))
    .map(({ model, contract }) => `The GPU and the CPU disagree on ${model} ${contract}.`);
  if (compared === 0) failures.push("Nothing was compared.");
  if (skipped > 0 && !allowSkips) {
    failures.push(`${skipped} of ${tried} trades were refused, expired or not converged.`);
    if (backend === "webgl") failures.push("A trade that WebGL leaves to the CPU counts among those.");
    if (tally.lacksDoubleFloat) failures.push("This GPU failed the test of double-float arithmetic.");
  }
  if (requireHardware && adapter.software) failures.push("The adapter is a software one.");
  return { passed: failures.length === 0, compared, skipped, adapter, worst, coverage, failures };
}
