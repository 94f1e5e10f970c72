// What kind of sample this is, from the headers of its files, which must agree.
import type { TailSource } from '../lib/exchange/chunks/reads-file.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { InputError } from '../lib/errors.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import { distinct } from '../lib/wording.ts';
import type { Input } from './inputs.ts';
import { chooseLibrary } from './library.ts';
import type { SignalCatalogue } from './signal-catalogue.ts';

type Profile = Pick<
  SplitSummary,
  'library' | 'isLibraryUnknown' | 'tailSource' | 'aligned' | 'chemistry' | 'warnings'
>;

/** The one value of a property that the files agree on, leaving out those that do not tell. */
function agreedValue<Key extends 'tailSource' | 'aligned' | 'library'>(
  inputs: Input[],
  key: Key,
  remedy: string,
): Input[Key] | undefined {
  const telling = inputs.filter((input) => input[key] !== undefined);
  const [first] = telling;
  const other = telling.find((input) => input[key] !== first![key]);
  if (!first || !other) return first?.[key];
  const describe = (input: Input): string => {
    const value = input[key];
    return `${input.path} (${value === true ? 'aligned' : value || 'unaligned'})`;
  };
  throw new InputError(
    `One sample cannot mix ${describe(first)} and ${describe(other)}. ${remedy}`,
  );
}

function chooseTailSource(inputs: Input[], findTails: boolean): TailSource {
  const source = agreedValue(inputs, 'tailSource', 'Give it the output of one tail caller.')!;
  if (!findTails) return source;
  if (source === 'dorado') return 'foxtail';
  throw new InputError(
    `${inputs[0]!.path}: a ${source} table has its own tail coordinates. Leave out ` +
      '--find-tails, or give a BAM, a summary or no reads at all with it.',
  );
}

export function profileSample(
  inputs: Input[],
  catalogue: SignalCatalogue,
  options: { sample: string; library?: Library; findTails: boolean },
): Profile {
  const runs = catalogue.files.flatMap((file) => file.runs);
  const chemistry = {
    kits: distinct(runs.map(({ kit }) => kit)),
    sampleRates: distinct(runs.map(({ sampleRate }) => sampleRate)),
    basecallModels: distinct(inputs.flatMap(({ basecallModels }) => basecallModels)),
    dorado: distinct(inputs.flatMap(({ doradoVersions }) => doradoVersions)),
  };
  const tailSource = chooseTailSource(inputs, options.findTails);
  const aligned = agreedValue(inputs, 'aligned', 'Align all its reads, or none.') ?? false;
  const libraryOfReads = agreedValue(inputs, 'library', 'Make them two samples.');
  const byPace = inputs.find((input) => input.libraryByPace)?.libraryByPace;
  const { library, warnings } = chooseLibrary({
    sample: options.sample,
    given: options.library,
    ofReads: libraryOfReads,
    readKits: inputs.flatMap(({ recorded }) => recorded?.kits ?? []),
    runs,
    lastResort: byPace ?? (options.findTails ? 'drs' : undefined),
  });
  if (options.findTails && library === 'cdna') {
    throw new InputError(
      `${inputs[0]!.path}: --find-tails is for direct RNA, and this sample is cDNA. Basecall it ` +
        'with --estimate-poly-a, or give --library drs if the kit is recorded wrongly.',
    );
  }
  const known = library ? { library } : ({ library: 'drs', isLibraryUnknown: true } as const);
  return { ...known, tailSource, aligned, chemistry, warnings };
}
