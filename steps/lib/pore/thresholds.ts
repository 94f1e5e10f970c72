// Constants that are shared with the kernels, so this file is AssemblyScript too.

/** Points further than this from the tail's level, in pA, tell nothing of its drift. */
export const DRIFT_REACH = 4.5;
export const BASELINE_HALF_WIDTH_BASES = 12;
/** The tail's overall level counts for this many bases in each local one. */
export const PRIOR_BASES = 2;
export const LOWEST_NOISE = 0.4;
/** Enough points for a median. */
export const MOST_SORTED = 63;
/** A point this many noises from the level speaks neither for tail nor against it. */
export const NEUTRAL_NOISES = 2;

/** Paths that are this much less probable than the best are dropped. */
export const BEAM = 3e-7;
/** In the backward pass, the same for what is by then a probability. */
export const NEGLIGIBLE = 3e-4;
