import { readSampleList } from '../lib/exchange/sheet.ts';
import { InputError } from '../lib/errors.ts';
import { experimentOptions, reclassifyOptions } from '../lib/options/analysis.ts';
import { badFilesOption } from '../lib/options/calling.ts';
import { exportKinds, exportOption } from '../lib/options/export.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { exportBam, exportTables } from './export.ts';

await main(
  defineProgram({
    name: 'foxtail-export',
    summary: "Write exports/: one sample's BAM, or else every other kind that --export names",
    options: {
      ...experimentOptions,
      analysis: { type: 'path', description: 'The folder that compare wrote' },
      reclassified: { type: 'path', description: 'The folder that reclassify wrote, if it ran' },
      bamOf: { type: 'string', description: "The name of a sample's folder" },
      readFiles: { type: 'paths', description: 'For its BAM: the reads of each run' },
      barcodes: { type: 'paths', description: 'The barcode to select in each run; "" for all' },
      reference: reclassifyOptions.reference,
      ...badFilesOption,
      ...exportOption,
    },
    run: ({ analysis, bamOf, readFiles, barcodes, ...options }) => {
      const samples = readSampleList(options.sheet);
      const listed = samples.find(({ folder }) => folder === bamOf);
      if (listed) {
        const runs = readFiles.map((reads, at) => ({ reads, signal: '', barcode: barcodes[at] }));
        const sample = { ...listed, runs };
        return exportBam({ ...options, sample, sampleDir: options.sampleDirs[0]! });
      }
      if (!analysis) throw new InputError('Give --analysis, or a sample of the sheet as --bam-of.');
      return exportTables(exportKinds(options.export), { ...options, samples, analysis });
    },
  }),
);
