import { dirname, join } from 'node:path';
import { checkAnalysisOptions } from '../lib/options/check-analysis.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import { writeAccess } from '../lib/options/access.ts';
import { analysisOptions } from '../lib/options/analysis.ts';
import {
  findTailsOption,
  inputOptions,
  splitOptions,
  tailDesignOption,
} from '../lib/options/calling.ts';
import { checkExports, exportOption } from '../lib/options/export.ts';
import { orientOptions } from '../lib/options/orient.ts';
import { loadPrimers } from '../lib/inputs/primers/load.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import type { SampleList } from '../lib/exchange/sheet.ts';
import { listUrls } from './listed.ts';
import { loadSamples } from './load.ts';
import { optionsOf, PLAN_FILE, planLaunch, type SheetLaunch } from './plan.ts';

await main(
  defineProgram({
    name: 'foxtail-sheet',
    summary: 'Check a sample sheet, or one sample given by options, and write it as JSON',
    options: {
      ...inputOptions,
      ...findTailsOption,
      ...tailDesignOption,
      ...orientOptions,
      library: splitOptions.library,
      ...analysisOptions,
      ...exportOption,
      origin: {
        type: 'string',
        description: 'Path or URL at which a staged sheet really lies; relative paths start there',
      },
      noPathCheck: { type: 'boolean', description: 'Do not check that local paths exist' },
      launch: {
        type: 'path',
        description: "Nextflow's parameters; also writes plan.json beside --output",
      },
      output: { type: 'path', required: true, description: 'Where to write samples.json' },
    },
    run: async (flags) => {
      const launch = flags.launch ? readJson<SheetLaunch>(flags.launch) : undefined;
      const options = { ...flags, ...(launch && { ...optionsOf(launch), noPathCheck: true }) };
      // A sheet at a signed URL is not staged.
      options.input ??= launch?.sheet ?? undefined;
      // This is the first task of a run, so bad primers stop it before any heavy work.
      await loadPrimers(options);
      const list: SampleList = { formatVersion: 1, samples: await loadSamples(options) };
      checkAnalysisOptions(list.samples, options);
      checkExports(list.samples, options);
      if (launch) {
        const plan = planLaunch(list.samples, launch);
        const folder = dirname(options.output);
        writeJson(join(folder, PLAN_FILE), { ...plan, listed: await listUrls(plan) });
        writeAccess(folder);
      }
      writeJson(options.output, list);
    },
  }),
);
