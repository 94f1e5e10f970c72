// What passes between Nextflow's head job and the sheet stage. modules/support/samples.nf reads it.
import { checkFeatures } from '../lib/options/check-methods.ts';
import { SIGNAL_FILE_PATTERN } from '../lib/formats/signal/open.ts';
import {
  essentialFiles,
  refuseToRemove,
  refuseToReplace,
  type Outdir,
} from '../lib/exchange/results/ownership.ts';
import type { Library, Sample, SequencingRun } from '../lib/exchange/sheet.ts';
import { doradoFlags } from '../lib/options/basecall.ts';
import type { OptionSpecs } from '../lib/options/declare.ts';
import { parseParameters, type Parameters } from '../lib/options/nextflow.ts';
import { runOptions } from '../lib/options/run.ts';

export const PLAN_FILE = 'plan.json';

export interface SheetLaunch {
  parameters: Record<string, unknown>;
  /** Where the staged sheet really lies. */
  sheet: string | null;
  /** Gives meaning to ~/ in the sheet. */
  home: string | null;
  /** Null if nothing will be published. */
  outdir: Outdir | null;
}

export interface ListedFile {
  path: string;
  bytes: number;
  /** Changes when the file does. */
  stamp: string;
  /** The stages read it where it lies, so Nextflow does not stage it. */
  inPlace: boolean;
  /** Only to be mentioned as passed over. */
  hidden?: boolean;
}

interface Location {
  sample: string;
  kind: 'reads' | 'signal' | 'table';
  at: string;
}

export interface Plan {
  samples: {
    /** Without the group, so that regrouping samples does not call them again. */
    meta: { id: string; name: string; library: Library | null };
    /** What the sheet says of this sample alone, as flags of the split stage. */
    splitFlags: string[];
    runs: (SequencingRun & { basecall: boolean })[];
    tables: string[];
  }[];
  /** A task cannot see the user's files, so the head job looks for these. */
  locations: Location[];
  /** The locations that are listed already. */
  listed: Record<string, ListedFile[]>;
  signalPattern: string;
  doradoFlags: string[];
}

/** The sheet only notes where these lie. It sees another path only if that is staged for it. */
const NOTED_PATHS = ['reads', 'pod5', 'fast5'];

/** The options of a launch, as a task can use them. */
export function optionsOf(launch: SheetLaunch): Parameters & { origin?: string } {
  if (launch.home) process.env.HOME = launch.home;
  const specs: OptionSpecs = runOptions;
  const parameters = parseParameters(launch.parameters);
  checkFeatures(parameters);
  const usable = Object.entries(parameters).filter(
    ([key]) => (specs[key]?.type !== 'path' && key !== 'features') || NOTED_PATHS.includes(key),
  );
  return { ...(Object.fromEntries(usable) as Parameters), origin: launch.sheet ?? undefined };
}

const tablesOf = ({ tables }: Sample): string[] =>
  tables ? [tables.classes, tables.residues] : [];

function locationsOf(sample: Sample): Location[] {
  const of = (kind: Location['kind'], places: (string | undefined)[]): Location[] =>
    [...new Set(places)].flatMap((at) => (at ? { sample: sample.name, kind, at } : []));
  const reads = sample.runs.map((run) => run.reads);
  const signal = sample.runs.map((run) => run.signal);
  return [...of('reads', reads), ...of('signal', signal), ...of('table', tablesOf(sample))];
}

export function planLaunch(samples: Sample[], { parameters, outdir }: SheetLaunch): Plan {
  const options = parseParameters(parameters);
  const locations = samples.flatMap(locationsOf);
  const essentials = essentialFiles(samples, options.prefix);
  if (outdir) {
    const inputs = locations.map(({ at }) => at);
    refuseToReplace(outdir, essentials);
    refuseToRemove(outdir, inputs);
  }
  return {
    samples: samples.map((sample) => ({
      meta: { id: sample.folder, name: sample.name, library: sample.library ?? null },
      splitFlags: [
        `--sample=${sample.name}`,
        ...(sample.library ? [`--library=${sample.library}`] : []),
        ...(sample.tailDesign ? [`--tail-design=${sample.tailDesign}`] : []),
      ],
      runs: sample.runs.map((run) => ({ ...run, basecall: !run.reads && !!options.basecall })),
      tables: tablesOf(sample),
    })),
    locations,
    listed: {},
    signalPattern: `(?i)${SIGNAL_FILE_PATTERN.source}`,
    doradoFlags: doradoFlags(options),
  };
}
