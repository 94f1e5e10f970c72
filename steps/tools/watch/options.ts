import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { portOption } from '../../lib/options/port.ts';
import { runOptions } from '../../lib/options/run.ts';

export const watchOptions = declareOptions({
  runFolder: { type: 'path', positional: true, required: true, description: "MinKNOW's output" },
  until: {
    type: 'string',
    description:
      'Stop at so many analysed reads in every sample (5000) or so narrow an interval (2%), or name transcripts (ACTB=500,GAPDH=5%)',
  },
  settle: {
    type: 'number',
    default: 30,
    minimum: 0,
    description: 'Seconds to wait for missing files after the final summary',
  },
  ...portOption,
  ...runOptions,
});

export type WatchOptions = OptionValues<typeof watchOptions>;
