// Prints the milliseconds of each GPU kernel in one warm call of a workload, as JSON.

import { createPricer } from "strikewave";
import { create } from "webgpu";
import { timeKernels } from "./device-times.js";
import { toleranceOf, WORKLOADS } from "./workloads.js";

const [workload] = process.argv.slice(2);
// Dawn would round every stamp to 65 µs.
const dawn = create(["disable-dawn-features=timestamp_quantization"]);
const adapter = await dawn.requestAdapter({ powerPreference: "high-performance" });
if (adapter?.features.has("timestamp-query")) {
  const { maxComputeWorkgroupStorageSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredFeatures: ["timestamp-query"],
    requiredLimits: { maxComputeWorkgroupStorageSize },
  });
  const pricer = await createPricer({ backend: "gpu", device });
  const call = WORKLOADS[workload](toleranceOf(workload), 1);
  await call(pricer);
  console.log(JSON.stringify(await timeKernels(device, () => call(pricer))));
  await pricer.dispose();
  device.destroy();
} else console.log("{}");
// Dawn aborts if this is collected while a device lives.
Object.assign(globalThis, { dawn });
