import { join } from 'node:path';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import type { Passes } from '../lib/passes/passes.ts';
import { gatherExperiment, type ReportInputs } from './gather/experiment.ts';
import { pageHtml, REPORT_FILE } from './html.ts';
import { writeMultiqc } from './multiqc.ts';
import { packExperiment } from './pack.ts';

/** Writes report.html and multiqc/ into `outdir`. */
export async function writeReport(
  options: ReportInputs & { outdir: string },
  passes?: Passes,
): Promise<void> {
  const experiment = await gatherExperiment(options, passes);
  writeMultiqc(join(options.outdir, 'multiqc'), experiment.overview);
  writeFileAtomic(join(options.outdir, REPORT_FILE), pageHtml(packExperiment(experiment)));
}
