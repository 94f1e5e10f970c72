// The header and the tags that Dorado would write, and the run as MinKNOW would describe it.
import type { BamTag } from '../../lib/formats/bam/write.ts';
import { makeRunInfo, type RunInfo } from '../../lib/formats/pod5/records.ts';
import type { Random } from '../../lib/stats/random.ts';
import type { SimulatedRead } from './acquire.ts';
import { CHEMISTRIES } from './chemistry.ts';
import type { SampleDesign, Transcript } from './design.ts';
import { randomBases, randomUuid } from './draw.ts';
import type { TimedAcquisition } from './flow-cell.ts';
import type { Settings } from './options.ts';
import { DNA_FRONT_TRIM } from './pore.ts';
import { isRecognisable } from './umi.ts';

export interface Run {
  settings: Settings;
  info: RunInfo;
  readGroup: string;
  /** Whether cDNA has lost its primers, and gained a TS tag. */
  isTrimmed: boolean;
}

/** A POD5 read and the file that holds it. */
export interface Recording {
  fileName: string;
  parent: TimedAcquisition;
}

export const MEAN_QUALITY = 17;
const DUPLEX_QUALITY = 27;
const RUN_START = Date.UTC(2025, 0, 1);
const UNTRIMMED_REPLICATE = 2;

export function describeRun(random: Random, sample: SampleDesign, settings: Settings): Run {
  const { kit, flowCell, sampleRate, basecallModel } = CHEMISTRIES[settings.library];
  const info = makeRunInfo({
    acquisition_id: randomBases(random, 40, '0123456789abcdef'),
    protocol_run_id: randomUuid(random),
    acquisition_start_time: RUN_START,
    protocol_start_time: RUN_START,
    experiment_name: 'simulated',
    sample_id: sample.name,
    flow_cell_id: `SIM${sample.group}${sample.replicate}`,
    flow_cell_product_code: flowCell,
    sequencing_kit: kit,
    sample_rate: sampleRate,
    adc_min: -4096,
    adc_max: 4095,
    software: 'foxtail simulate',
    context_tags: new Map([['sequencing_kit', kit]]),
    tracking_id: new Map([['is_simulated', '1']]),
  });
  const { primers } = settings;
  const isTrimmed =
    primers === 'mixed' ? sample.replicate !== UNTRIMMED_REPLICATE : primers === 'trimmed';
  return {
    settings,
    info,
    readGroup: `${info.protocol_run_id}_${basecallModel}`,
    isTrimmed: isTrimmed || settings.library === 'drs',
  };
}

export function bamHeader(run: Run, transcripts: Transcript[]): string[] {
  const { settings, info } = run;
  const { basecallModel } = CHEMISTRIES[settings.library];
  const command = [
    'dorado basecaller hac pod5 --estimate-poly-a',
    ...(settings.unaligned ? [] : ['--reference transcripts.fa']),
    ...(run.isTrimmed ? [] : ['--no-trim']),
  ].join(' ');
  const contigs = settings.unaligned ? [] : transcripts;
  return [
    ['@HD', 'VN:1.6', 'SO:unknown'],
    ['@PG', 'ID:basecaller', 'PN:dorado', `VN:${settings.doradoVersion}`, `CL:${command}`],
    [
      '@RG',
      `ID:${run.readGroup}`,
      `PU:${info.flow_cell_id}`,
      'PL:ONT',
      `DS:basecall_model=${basecallModel} runid=${info.protocol_run_id}`,
      `LB:${info.sample_id}`,
    ],
    ...contigs.map(({ id, sequence }) => ['@SQ', `SN:${id}`, `LN:${sequence.length}`]),
    ['@CO', 'Simulated by foxtail: no sequencer or basecaller made these reads'],
  ].map((fields) => fields.join('\t'));
}

function tailTags({ molecule, passage }: SimulatedRead, origin: number): BamTag[] {
  const anchor = passage.anchor - origin;
  const range =
    molecule.tailLength > 0 ? [passage.tailStart - origin, passage.tailEnd - origin] : [-1, -1];
  return [
    ['pt', 'i', molecule.tailLength],
    ['pa', 'Bi', [anchor, ...range, -1, -1]],
  ];
}

/** Dorado before 2.1.0 forgets the front trim when it places the pieces of a split cDNA read. */
function splitTags(parentId: string, origin: number, settings: Settings): BamTag[] {
  const forgetsTrim = settings.library === 'cdna' && settings.doradoVersion !== '2.1.0';
  return [
    ['pi', 'Z', parentId],
    ['sp', 'i', origin - (forgetsTrim ? DNA_FRONT_TRIM : 0)],
  ];
}

/** A piece of a split read counts its samples from its own start. */
export function originOf({ molecule, passage }: SimulatedRead): number {
  return molecule.kind === 'split' ? passage.start : 0;
}

function poreTags(info: RunInfo, parent: TimedAcquisition, origin: number): BamTag[] {
  const startTime = RUN_START + (1000 * (parent.start + origin)) / info.sample_rate;
  return [
    ['mx', 'i', parent.well],
    ['ch', 'i', parent.channel],
    ['st', 'Z', new Date(startTime).toISOString().replace('Z', '+00:00')],
  ];
}

/** The consensus of two strands has no signal, and so no tail. */
export function duplexTags({ info, readGroup }: Run, template: TimedAcquisition): BamTag[] {
  return [
    ['qs', 'f', DUPLEX_QUALITY],
    ['dx', 'i', 1],
    ...poreTags(info, template, 0),
    ['RG', 'Z', readGroup],
  ];
}

export function doradoTags(
  { settings, info, readGroup, isTrimmed }: Run,
  { fileName, parent }: Recording,
  read: SimulatedRead,
  umi: string | undefined,
): BamTag[] {
  const { molecule, passage } = read;
  const isSplit = molecule.kind === 'split';
  const origin = originOf(read);
  const tags: BamTag[] = [
    ['qs', 'f', MEAN_QUALITY],
    ['du', 'f', (passage.end - origin) / info.sample_rate],
    ['ns', 'i', passage.end - origin],
    ['ts', 'i', passage.calledFrom - origin],
    ...poreTags(info, parent, origin),
    ['rn', 'i', isSplit ? -1 : parent.readNumber],
    ['fn', 'Z', fileName],
    ['dx', 'i', settings.duplexTags && read.mateId ? -1 : 0],
    ['RG', 'Z', readGroup],
    ...(isSplit ? splitTags(parent.id, origin, settings) : []),
    ...tailTags(read, origin),
  ];
  if (settings.library === 'cdna' && isTrimmed) {
    tags.push(['TS', 'A', molecule.tailType === 'polyA' ? '+' : '-']);
    if (umi && isRecognisable(umi)) tags.push(['RX', 'Z', umi]);
  }
  return tags;
}
