export const BASKET_RECORDS = {} as const;
export const BASKET_INTEGERS = {} as const;
export const BASKET_KERNELS = {} as const;
