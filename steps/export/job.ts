// What every kind of export is given, and how one says that it cannot be made.
import type { Experiment } from '../lib/exchange/annotated/annotated.ts';

/** The results to export. `outdir` is the kind's own folder under exports/. */
export interface ExportJob extends Experiment {
  /** The folder that compare wrote. */
  analysis: string;
  /** The folder that reclassify wrote, if it ran. */
  reclassified?: string;
}

/**
 * Sound results that have no export of this kind. It must not cost a finished run its other
 * files, so its message is left in the export's place. That text names no path, as it must be the
 * same under every runner.
 */
export class NotExportable extends Error {}
