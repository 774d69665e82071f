import { adapterLabel, describeAdapter } from "../../backends/gpu/adapter.js";
import { requestAdapter } from "../../backends/gpu/device.js";
import { createPricer } from "../../pricer.js";
import type { NodeBackendChoice } from "../../scheduler/routing.js";
import type { Trade } from "../../scheduler/trade.js";
import { messageOf, StrikewaveError } from "../../validation/errors.js";
import { EXIT } from "../terminal/exit-status.js";

const LIMITS = [
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
  "maxComputeWorkgroupStorageSize",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupsPerDimension",
] as const;

const TRIAL: Trade = {
  model: { type: "black-scholes", sigma: 0.2 },
  market: { spot: 100, rate: 0 },
  contract: { type: "european", right: "put", strike: 100, maturity: 1 },
};
/** Black's formula: 100 (2Φ(0.1) − 1). */
const TRIAL_PRICE = 7.965567455405804;

/** Beyond f32. */
const DOUBLE_FLOAT_TOLERANCE = 1e-10;

/** Prints whether a back end gives a known price. A GPU without double-float is limited, not broken. */
async function tryBackend(backend: NodeBackendChoice, label: string, tolerance?: number): Promise<void> {
  let fault: string | undefined;
  let limitation: string | undefined;
  try {
    const pricer = await createPricer({ backend });
    const [result] = await pricer.price([TRIAL], { tolerance }).finally(() => pricer.dispose());
    if (result.error) fault = result.error.message;
    else {
      limitation = result.warnings?.find(({ code }) => code === "no-double-float")?.message;
      const isRight = (result.converged || limitation) && Math.abs(result.price - TRIAL_PRICE) <= result.errorEstimate;
      if (!isRight) fault = `a put worth ${TRIAL_PRICE} came out as ${result.price}`;
    }
  } catch (error) {
    fault = messageOf(error);
  }
  console.log(`${label}: ${fault ? `FAILS: ${fault}` : (limitation ?? "works")}`);
  if (fault) process.exitCode = EXIT.notAllGood;
}

export async function doctor({ verbose }: { verbose?: boolean }): Promise<void> {
  console.log(`Node ${process.version} on ${process.platform} ${process.arch}`);
  await tryBackend("cpu", "CPU back end");
  let adapter: GPUAdapter;
  try {
    adapter = await requestAdapter();
  } catch (error) {
    if (!(error instanceof StrikewaveError)) throw error;
    console.log(`GPU back end: unavailable\n\n${error.message}`);
    if (error.cause)
      console.log(verbose ? `\nThe drivers said:\n${error.cause}` : "\n--verbose shows what the drivers said.");
    return;
  }
  await tryBackend("gpu", "GPU back end");
  await tryBackend("gpu", "Double-float", DOUBLE_FLOAT_TOLERANCE);
  console.log(`\nAdapter: ${adapterLabel(describeAdapter(adapter.info))}`);
  for (const limit of LIMITS) console.log(`  ${limit.padEnd(36)}${adapter.limits[limit]}`);
}
