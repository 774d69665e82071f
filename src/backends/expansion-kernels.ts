export const EXPANSION_RECORDS = {} as const;
export const EXPANSION_INTEGERS = {} as const;
export const EXPANSION_KERNELS = {} as const;
