export const EXIT = { ok: 0, notAllGood: 1, unusable: 2 } as const;
