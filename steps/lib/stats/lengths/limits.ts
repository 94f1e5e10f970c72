// Apart from the fits, so that options can be checked without loading those.

/** With fewer residual degrees of freedom, too little is left to tell which sample is off. */
export const FEWEST_DF_TO_DROP = 4;
