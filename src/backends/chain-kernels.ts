export const CHAIN_RECORDS = {} as const;
export const CHAIN_INTEGERS = {} as const;
export const CHAIN_KERNELS = {} as const;
