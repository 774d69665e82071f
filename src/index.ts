export type { BackendName, Precision } from "./backends/backend.js";
export type { AdapterInfo } from "./backends/gpu/adapter.js";
export type { BookOptions } from "./books/options.js";
export { type Book, type BookRow, readBook } from "./books/read-book.js";
export type { CdsFit, FittedSpread } from "./calibration/cds/fit.js";
export type { CdsCalibrateRequest, CurveContract } from "./calibration/cds/request.js";
export type { Fit, FittedExpiry, FittedQuote } from "./calibration/chain/fit.js";
export type { CalibrateRequest } from "./calibration/chain/request.js";
export type { CalibrateOptions, CdsCalibrateOptions, Selection } from "./calibration/options.js";
export type { CdsCurve, CdsQuotes } from "./chains/cds/curve.js";
export { type CdsCurveOptions, readCdsCurve } from "./chains/cds/read-curve.js";
export type { Chain, ChainQuote } from "./chains/chain.js";
export type { DatedDividend } from "./chains/forwards/dividends.js";
export { type ChainOptions, readChain } from "./chains/read-chain.js";
export type { BasketContract, BasketTerms } from "./contracts/basket.js";
export type {
  AnyContract,
  CdsContract,
  CdsTerms,
  Contract,
  GridContract,
  TouchContract,
  TouchTerms,
} from "./contracts/contract.js";
export type { Dates } from "./contracts/dates.js";
export { type ForwardQuote, impliedVol, type Quote, type TradeQuote } from "./contracts/implied-vol.js";
export type { BasketMarket } from "./market/basket-market.js";
export type { Rate, ZeroCurve } from "./market/curve.js";
export type { Dividend } from "./market/dividends.js";
export type { Market } from "./market/market.js";
export type { Operand, Term } from "./math/algebra.js";
export * as algebra from "./math/public-algebra.js";
export type { Model } from "./models/catalogue.js";
export { type AnyModel, defineModel, type UserDefinition, type UserModel } from "./models/define-model.js";
export type { LocalLevyModel } from "./models/local-levy.js";
export type { MultiBlackScholesModel } from "./models/multi-black-scholes.js";
export type { Boundary, OutputName, Survival } from "./outputs/columns.js";
export { createPricer, type Pricer, type PricerOptions } from "./pricer.js";
export type { BasketGridRequest } from "./scheduler/baskets/basket-grid.js";
export type { BasketTrade } from "./scheduler/baskets/basket-trade.js";
export { type BasketGrid, type Grid, resultAt } from "./scheduler/grid.js";
export type { GridRequest, UnstruckGridRequest } from "./scheduler/grid-request.js";
export type { MethodChoice, MethodName, PriceOptions, Progress } from "./scheduler/options.js";
export type { BasketResult, FailedResult, PricedBasketResult, PricedResult, Result } from "./scheduler/result.js";
export type { Scenario } from "./scheduler/scenarios/scenario.js";
export type { ScenarioGrid } from "./scheduler/scenarios/scenario-grid.js";
export type { AnyTrade, Trade } from "./scheduler/trade.js";
export { type ErrorCode, type PricingError, StrikewaveError, type Warning } from "./validation/errors.js";
export type { Difference } from "./verify/differences.js";
export type { VerifyOptions, VerifyReport } from "./verify/verify.js";
