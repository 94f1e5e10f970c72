import { readSampleList } from '../lib/exchange/sheet.ts';
import { experimentOptions } from '../lib/options/analysis.ts';
import { exportKinds, exportOption } from '../lib/options/export.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { exportTables } from './export.ts';

await main(
  defineProgram({
    name: 'foxtail-export',
    summary: 'Write exports/',
    options: {
      ...experimentOptions,
      analysis: { type: 'path', required: true, description: 'The folder that compare wrote' },
      reclassified: { type: 'path', description: 'The folder that reclassify wrote, if it ran' },
      ...exportOption,
    },
    run: (options) =>
      exportTables(exportKinds(options.export), {
        ...options,
        samples: readSampleList(options.sheet),
      }),
  }),
);
