/** `unsupported`: this method or back end cannot price the trade. Later releases may add codes. */
export type ErrorCode = "invalid" | "unsupported" | "limit" | "device";

/** Why one trade, or one model of a grid, has no price. */
export interface PricingError {
  code: ErrorCode;
  message: string;
}

export interface Warning {
  code: string;
  message: string;
}

/** Thrown when a whole call is unusable. A fault in one trade comes back in its Result instead. */
export class StrikewaveError extends Error {
  override readonly name = "StrikewaveError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The plain-data form of a refusal. Anything else is a bug, and is thrown on. */
export function toPricingError(error: unknown): PricingError {
  if (!(error instanceof StrikewaveError)) throw error;
  return { code: error.code, message: error.message };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function refuse(message: string): never {
  throw new StrikewaveError("invalid", message);
}
