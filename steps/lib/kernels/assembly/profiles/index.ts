// Profile HMMs against DNA. A module of its own, which only `foxtail orient -m phmm` loads.
export { MAX_TEXT, TEXT, CODES, TABLES, FIELDS } from './layout';
export { CEILING, encode, scan, nextPeak, sumEnds, placeOfLastEnds } from './scan';
export { setBackground, forward, backward, placeOfWeight } from './passes';
