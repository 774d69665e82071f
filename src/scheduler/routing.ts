import type { Backend, BackendName } from "../backends/backend.js";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import type { Devices } from "./devices.js";

export type BackendChoice = BackendName | "auto";

export interface Route {
  first: Backend;
  /** Takes the slices that the first flags, and all of them if it fails. */
  second?: Backend;
}

export interface Workload {
  slices: number;
  cells: number;
}

export type Router = (workload: Workload, tolerance: number) => Promise<Route>;

/** Rounding in f32 alone takes about this much, so a tighter call would be priced twice. */
const TIGHTEST_F32_TOLERANCE = 5e-7;
/** On the CPU, a slice's plan and exponents cost about as much as this many strikes. */
const STRIKES_PER_SLICE = 100;
/** About 40 ms on the CPU. Less work than this would not repay starting a GPU and compiling for it. */
const FEWEST_GPU_STRIKES = 2 ** 18;
const FEWEST_LAVAPIPE_STRIKES = 2 ** 20;

/** Of the software drivers, only lavapipe outruns the CPU back end: it has threads and wider vectors. */
function outrunsCpu({ software, name }: AdapterInfo, strikes: number): boolean {
  return !software || (name.includes("llvmpipe") && strikes >= FEWEST_LAVAPIPE_STRIKES);
}

async function chooseRoute(devices: Devices, { slices, cells }: Workload, tolerance: number): Promise<Route> {
  const cpu = await devices.cpu();
  const strikes = cells + STRIKES_PER_SLICE * slices;
  if (strikes < FEWEST_GPU_STRIKES || tolerance < TIGHTEST_F32_TOLERANCE) return { first: cpu };
  const gpu = await devices.gpu().catch(() => undefined);
  return gpu && outrunsCpu(gpu.adapter, strikes) ? { first: gpu, second: cpu } : { first: cpu };
}

export function routerFor(choice: BackendChoice, devices: Devices): Router {
  if (choice === "auto") return (workload, tolerance) => chooseRoute(devices, workload, tolerance);
  return async () => ({ first: await devices[choice]() });
}
