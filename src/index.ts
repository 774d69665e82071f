/// <reference types="@webgpu/types" preserve="true" />

export type { BackendName, Precision } from "./backends/backend.js";
export type { AdapterInfo } from "./backends/gpu/adapter.js";
export type { Contract, GridContract } from "./contracts/contract.js";
export type { Rate, ZeroCurve } from "./market/curve.js";
export type { Market } from "./market/market.js";
export type { Model } from "./models/catalogue.js";
export { createPricer, type Pricer, type PricerOptions } from "./pricer.js";
export { type Grid, resultAt } from "./scheduler/grid.js";
export type { GridRequest } from "./scheduler/grid-request.js";
export type { MethodName, OutputName, PriceOptions, Progress } from "./scheduler/options.js";
export type { FailedResult, PricedResult, Result } from "./scheduler/result.js";
export type { Trade } from "./scheduler/trade.js";
export { type ErrorCode, type PricingError, StrikewaveError, type Warning } from "./validation/errors.js";
export type { Difference, VerifyOptions, VerifyReport } from "./verify/verify.js";
