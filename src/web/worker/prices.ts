// The tasks of the view Price.

import type { AdapterInfo } from "../../backends/gpu/adapter.js";
import { isExercisable } from "../../contracts/contract.js";
import { GREEKS, type OutputName } from "../../outputs/columns.js";
import type { Grid } from "../../scheduler/grid.js";
import { parseOptions } from "../../scheduler/options.js";
import type { PricedResult } from "../../scheduler/result.js";
import type { BackendChoice } from "../../scheduler/routing.js";
import { checkTrade } from "../../scheduler/trade.js";
import { StrikewaveError } from "../../validation/errors.js";
import {
  gridRequestOf,
  hasDates,
  outputsFor,
  type Plan,
  type Question,
  smilePlan,
  surfacePlan,
} from "../price/question.js";
import { bestGpu, type Following, pricerFor, timed } from "./pricers.js";

export interface Sheet {
  question: Question;
  plan: Plan;
  grid: Grid;
  /** What the pricer was made with. The grid says what ran. */
  backend: BackendChoice;
  adapter?: AdapterInfo;
  milliseconds: number;
}

/** The kinds of surface whose kernels have been compiled. */
const compiled = new Set<string>();

/** Throws what the library would say of the input, before any axis is laid out from it. */
export async function check({ trade, tolerance, device }: Question): Promise<void> {
  checkTrade(trade);
  parseOptions({ tolerance });
  await pricerFor(device);
}

async function priceSheet(
  question: Question,
  plan: Plan,
  backend: BackendChoice,
  following: Following,
): Promise<Sheet> {
  const pricer = await pricerFor(backend);
  const options = { ...following, tolerance: question.tolerance, outputs: plan.outputs };
  const { value: grid, milliseconds } = await timed(() => pricer.priceGrid(gridRequestOf(plan), options));
  if (grid.errors[0]) throw new StrikewaveError(grid.errors[0].code, grid.errors[0].message);
  return { question, plan, grid, backend, adapter: pricer.adapter, milliseconds };
}

export function smile(question: Question, following: Following): Promise<Sheet> {
  return priceSheet(question, smilePlan(question), question.device, following);
}

/** Where a contract has dates, each Greek costs several prices, so only the one that is drawn is found. */
export async function quote(question: Question, following: Following): Promise<PricedResult> {
  const { trade, tolerance, device } = question;
  const { type } = trade.contract;
  const outputs: OutputName[] = hasDates(question)
    ? [...outputsFor(question), isExercisable(type) ? "boundary" : "survival"]
    : [...GREEKS, ...(type === "european" ? ["impliedVol" as const] : [])];
  const [result] = await (await pricerFor(device)).price([trade], { ...following, tolerance, outputs });
  if (result.error) throw new StrikewaveError(result.error.code, result.error.message);
  return result;
}

/** `auto` would keep so small a grid on the CPU, and the page is there to show the GPU. */
export async function surface(question: Question, following: Following): Promise<Sheet> {
  const { device, trade, quantity } = question;
  const plan = surfacePlan(question);
  if (hasDates(question)) return priceSheet(question, plan, device, following);
  const backend = device === "auto" ? ((await bestGpu()) ?? "cpu") : device;
  const kind = [backend, trade.model.type, quantity].join();
  // The first time would be the compiler's.
  if (!compiled.has(kind)) await priceSheet(question, plan, backend, following);
  compiled.add(kind);
  return priceSheet(question, plan, backend, following);
}
