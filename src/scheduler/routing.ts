import type { Backend, BackendName } from "../backends/backend.js";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import type { Warning } from "../validation/errors.js";
import type { Devices } from "./devices.js";

export type BackendChoice = BackendName | "auto";
export type NodeBackendChoice = Exclude<BackendChoice, "webgl">;

export interface Workload {
  slices: number;
  cells: number;
  isInduction?: boolean;
  method?: string;
}

export interface Placement {
  backend: Backend;
  warning?: Warning;
}

/** A back end for what is left to do, or none where it would not pay. */
type Tier = (workload: Workload, tolerance: number) => Promise<Placement | undefined>;

export interface Route {
  choice: BackendChoice;
  /** In rising precision. Each takes what those before it left open, and the last takes anything. */
  tiers: Tier[];
  /** For checking input. */
  cpu(): Promise<Backend>;
}

/** Rounding in f32 alone takes about this much. */
const F32_FLOOR = 2e-7;
/** Nearer to that floor, so much would be priced twice that the CPU is better used at once. */
const TIGHTEST_F32_BESIDE_CPU = 5e-7;
/** On the CPU, a slice's plan and exponents cost about as much as this many strikes. */
const STRIKES_PER_SLICE = 100;
/** An induction of some fifty dates costs about as much as this many. */
const STRIKES_PER_INDUCTION = 2 ** 14;
/** About 40 ms on the CPU. Less work than this would not repay starting a GPU and compiling for it. */
const FEWEST_GPU_STRIKES = 2 ** 18;
const FEWEST_LAVAPIPE_STRIKES = 2 ** 20;
/** Double-float takes several times as long to compile, and to run. */
const FEWEST_DOUBLE_FLOAT_STRIKES = 2 ** 22;

const NO_DOUBLE_FLOAT: Warning = {
  code: "no-double-float",
  message:
    "This GPU failed the test of double-float arithmetic, so it works in f32 alone. The back end auto uses the CPU.",
};

const BEYOND_WEBGL: Warning = {
  code: "beyond-webgl",
  message: "Priced on the CPU. WebGL only sums a cosine series in f32, which was not enough here.",
};

function strikesIn({ slices, cells, isInduction }: Workload): number {
  return cells + (isInduction ? STRIKES_PER_INDUCTION : STRIKES_PER_SLICE) * slices;
}

/** Of the software drivers, only lavapipe outruns the CPU back end: it has threads and wider vectors. Its FFTs do not. */
function outrunsCpu({ software, name }: AdapterInfo, workload: Workload): boolean {
  if (!software) return true;
  return name.includes("llvmpipe") && !workload.isInduction && strikesIn(workload) >= FEWEST_LAVAPIPE_STRIKES;
}

function gpuTiers(devices: Devices): Tier[] {
  return [
    async (_workload, tolerance) => (tolerance < F32_FLOOR ? undefined : { backend: await devices.gpu() }),
    async () => {
      const backend = await devices.doubleFloat();
      return backend ? { backend } : { backend: await devices.gpu(), warning: NO_DOUBLE_FLOAT };
    },
  ];
}

function tiersBeforeCpu(devices: Devices): Tier[] {
  const adapter = async (): Promise<AdapterInfo | undefined> => (await devices.gpu().catch(() => undefined))?.adapter;
  return [
    async (workload, tolerance) => {
      if (strikesIn(workload) < FEWEST_GPU_STRIKES || tolerance < TIGHTEST_F32_BESIDE_CPU) return undefined;
      const found = await adapter();
      return found && outrunsCpu(found, workload) ? { backend: await devices.gpu() } : undefined;
    },
    async (workload) => {
      const isWorthwhile = strikesIn(workload) >= FEWEST_DOUBLE_FLOAT_STRIKES && (await adapter())?.software === false;
      const backend = isWorthwhile ? await devices.doubleFloat() : undefined;
      return backend && { backend };
    },
  ];
}

function webglTiers(devices: Devices): Tier[] {
  return [
    async ({ method }, tolerance) =>
      method !== "cos" || tolerance < F32_FLOOR ? undefined : { backend: await devices.webgl() },
    async () => ({ backend: await devices.cpu(), warning: BEYOND_WEBGL }),
  ];
}

export function routeFor(choice: BackendChoice, devices: Devices): Route {
  const cpu = (): Promise<Backend> => devices.cpu();
  const onCpu: Tier = async () => ({ backend: await cpu() });
  const tiers = {
    gpu: gpuTiers(devices),
    webgl: webglTiers(devices),
    cpu: [onCpu],
    auto: [...tiersBeforeCpu(devices), onCpu],
  };
  return { choice, tiers: tiers[choice], cpu };
}
