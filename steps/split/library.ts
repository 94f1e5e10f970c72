// Direct RNA or cDNA: what the user says, else the reads, else the run. A wrong choice swaps C and
// G, so nothing is guessed.
import { InputError } from '../lib/errors.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import type { SignalRun } from '../lib/formats/signal/source.ts';
import { libraryOfFlowCell, libraryOfKit, libraryOfSampleRate } from '../lib/inputs/chemistry.ts';

const NAMES: Record<Library, string> = { drs: 'direct RNA', cdna: 'cDNA' };
const ASK = "Give --library drs or --library cdna, or fill in the sheet's library column.";

export interface LibraryEvidence {
  sample: string;
  given?: Library;
  /** By the basecall model, or the kind of table. */
  ofReads?: Library;
  /** The barcoding kits that the reads name. */
  readKits: string[];
  runs: SignalRun[];
  /** By how fast the reads went, or by an option that suits one library alone. */
  lastResort?: Library;
}

interface Clue {
  what: 'kit' | 'flow cell' | 'sample rate';
  value: string;
  library?: Library;
}

function cluesOf({ readKits, runs }: LibraryEvidence): Clue[] {
  const ofKit = (kit: string): Clue => ({ what: 'kit', value: kit, library: libraryOfKit(kit) });
  const ofRuns = runs.flatMap(({ kit, flowCellType = '', sampleRate }): Clue[] => [
    ofKit(kit),
    {
      what: 'flow cell',
      value: flowCellType,
      library: libraryOfFlowCell(flowCellType, sampleRate),
    },
    { what: 'sample rate', value: `${sampleRate} Hz`, library: libraryOfSampleRate(sampleRate) },
  ]);
  return [...ofRuns, ...readKits.map(ofKit)].filter(({ value }) => value !== '');
}

const listed = (clues: Clue[]): string =>
  [...new Set(clues.map(({ what, value }) => `${value} (${what})`))].join(', ');

function libraryOfClues(clues: Clue[], sample: string): Library | undefined {
  const [rna, dna] = (['drs', 'cdna'] as const).map((library) =>
    listed(clues.filter((clue) => clue.library === library)),
  );
  if (!rna || !dna) return clues.find(({ library }) => library)?.library;
  throw new InputError(
    `The files of sample ${sample} disagree on its library. For direct RNA: ${rna}. For DNA: ` +
      `${dna}. ${ASK}`,
  );
}

/** The library is undefined only for a sample without signal, whose lengths hold for either. */
export function chooseLibrary(evidence: LibraryEvidence): {
  library?: Library;
  warnings: string[];
} {
  const { sample, given, ofReads, runs, lastResort } = evidence;
  const clues = cluesOf(evidence);
  const recorded = given ?? ofReads ?? libraryOfClues(clues, sample);
  const library = recorded ?? lastResort;
  const found = clues.length > 0 ? `; they give only ${listed(clues)}` : '';
  const untold = `The files of sample ${sample} name no known model, kit or flow cell${found}.`;
  if (!library) {
    if (runs.length > 0) throw new InputError(`${untold} ${ASK}`);
    return { warnings: [`${untold} So the strands of its alignments are not used. ${ASK}`] };
  }

  const warnings: string[] = [];
  const outcome = `The sample is analysed as ${NAMES[library]}; --library overrides that.`;
  if (!recorded && runs.length > 0) warnings.push(`${untold} ${outcome}`);
  if (ofReads && ofReads !== library) {
    warnings.push(`The reads look like ${NAMES[ofReads]}, but the library is given as ${library}.`);
  }
  const others = clues.filter((clue) => (clue.library ?? library) !== library);
  if (others.length > 0) {
    warnings.push(`The run's record is not for ${NAMES[library]}: ${listed(others)}. ${outcome}`);
  }
  return { library, warnings };
}
