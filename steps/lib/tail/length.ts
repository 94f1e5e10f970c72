/** Dorado's tails, and those that we find, are analysed when they are longer than this. */
export const SHORT_TAIL_LENGTH = 10;
