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
  /** Its type. */
  model?: string;
  /** How many times as large it is as the part of it that is to be done now. */
  multiple?: number;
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
/** About 15 ms on the CPU. Less work than this would not repay the waits for a GPU. */
const FEWEST_GPU_STRIKES = 2 ** 18;
const FEWEST_LAVAPIPE_STRIKES = 2 ** 20;
/** Double-float takes several times as long to compile, and to run. */
const FEWEST_DOUBLE_FLOAT_STRIKES = 2 ** 22;
/**
 * Starting a GPU and compiling for it take as long as the CPU needs for about so many strikes. Lavapipe then saves only
 * a quarter of the time, and double-float compiles slowly.
 */
const STRIKES_BEFORE_STARTING = { card: 2 ** 24, slow: 2 ** 26 };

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

/**
 * Counts the work that a GPU could have had, for each set of kernels. It is used once that would have repaid its start.
 * So no run of calls takes much over twice as long as it would on the back end that hindsight would choose.
 */
function newTally(devices: Devices): (workload: Workload) => number {
  const counts = new Map<string, number>();
  return (workload) => {
    const { method, model, multiple = 1 } = workload;
    const [key, strikes] = [`${method} ${model}`, strikesIn(workload)];
    // A group that repays the start by itself need not wait, and nor need any after it.
    const most = Math.max(
      (counts.get(key) ?? 0) + strikes / multiple,
      strikes >= STRIKES_BEFORE_STARTING.card ? strikes : 0,
    );
    counts.set(key, most);
    // Whoever hands a pricer a device means it to be used.
    return devices.isLent ? Infinity : most;
  };
}

function tiersBeforeCpu(devices: Devices): Tier[] {
  const adapter = async (): Promise<AdapterInfo | undefined> => (await devices.gpu().catch(() => undefined))?.adapter;
  const [single, double] = [newTally(devices), newTally(devices)];
  const { card, slow } = STRIKES_BEFORE_STARTING;
  return [
    async (workload, tolerance) => {
      if (strikesIn(workload) < FEWEST_GPU_STRIKES || tolerance < TIGHTEST_F32_BESIDE_CPU) return undefined;
      const strikes = single(workload);
      const found = strikes >= card ? await adapter() : undefined;
      const isWorthwhile = found && outrunsCpu(found, workload) && (!found.software || strikes >= slow);
      return isWorthwhile ? { backend: await devices.gpu() } : undefined;
    },
    async (workload) => {
      const isLarge = strikesIn(workload) >= FEWEST_DOUBLE_FLOAT_STRIKES && double(workload) >= slow;
      const backend = isLarge && (await adapter())?.software === false ? await devices.doubleFloat() : undefined;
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
