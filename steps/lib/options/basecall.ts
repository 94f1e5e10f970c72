import { declareOptions, type OptionValues } from './declare.ts';

export const basecallOptions = declareOptions({
  basecall: {
    type: 'string',
    description:
      "Basecall POD5 that has no reads with this Dorado model: hac, sup, a name, or a folder's path",
  },
  dorado: { type: 'string', description: 'Your Dorado program; by default the one on the PATH' },
  barcodeKit: { type: 'string', description: 'The barcoding kit, such as SQK-PCB114-24' },
});

export type BasecallOptions = OptionValues<typeof basecallOptions>;

/** What follows `dorado basecaller MODEL FOLDER`. */
export function doradoFlags({ barcodeKit }: BasecallOptions): string[] {
  return ['--recursive', '--estimate-poly-a', ...(barcodeKit ? ['--kit-name', barcodeKit] : [])];
}
