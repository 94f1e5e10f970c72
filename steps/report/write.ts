import { join } from 'node:path';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { gatherExperiment, type ReportInputs } from './gather/experiment.ts';
import { pageHtml, REPORT_FILE } from './html.ts';
import { writeMultiqc } from './multiqc.ts';
import { packExperiment } from './pack.ts';

/** Writes report.html and multiqc/ into `outdir`. */
export async function writeReport(options: ReportInputs & { outdir: string }): Promise<void> {
  const experiment = await gatherExperiment(options);
  writeMultiqc(join(options.outdir, 'multiqc'), experiment.overview);
  writeFileAtomic(join(options.outdir, REPORT_FILE), pageHtml(packExperiment(experiment)));
}
