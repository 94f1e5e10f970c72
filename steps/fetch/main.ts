import { accessOption, withAccess } from '../lib/options/access.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { download, placeOfCopy } from '../lib/remote/copy.ts';
import { admitLocation } from '../lib/remote/location.ts';

await main(
  defineProgram({
    name: 'foxtail-fetch',
    summary: 'Download a file of reads whose URL is signed or holds a login',
    options: {
      url: { type: 'string', required: true, description: 'The file to download' },
      outdir: { type: 'path', required: true, description: 'The file goes a level below this' },
      ...accessOption,
    },
    run: (options) => {
      const location = admitLocation(withAccess(options).url);
      return download(location, placeOfCopy(location, options.outdir));
    },
  }),
);
