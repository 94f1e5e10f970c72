import type { Read } from '../lib/exchange/chunks/read.ts';
import { readChunk, writeChunk } from '../lib/exchange/chunks/reads-file.ts';
import { badFile } from '../lib/errors.ts';
import { log } from '../lib/log.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { loadPrimers } from '../lib/inputs/primers/load.ts';
import { OrientationTally, type Evidence } from '../lib/exchange/results/orientation.ts';
import { strandByLayout } from './layout.ts';
import { primerRule, type PrimerRule, type Strand } from './primers.ts';

const STATED_STRANDS = { '+': 'polyA', '-': 'polyT', '': undefined } as const;
const FIRST_CHUNK = /-0*1$/;

/** Fills in the read's orientation from the strongest evidence that it has. */
function orientRead(read: Read, rule: PrimerRule, statedBy: Evidence): void {
  const primers = read.head === '' ? undefined : rule(read.head, read.rear);
  const byLayout = strandByLayout(read);
  // A read with a TS tag has lost its own primers, so any that it still has belong to a fusion.
  const opinions: [Evidence, Strand | undefined][] = [
    [statedBy, STATED_STRANDS[read.statedStrand]],
    ['primers', primers?.strand],
    ['layout', byLayout],
  ];
  const [evidence, strand] = opinions.find(([, opinion]) => opinion) ?? ['none', undefined];

  read.tailType = strand ?? 'unidentified';
  read.orientationEvidence = evidence;
  read.forwardDistance = primers?.forward ?? NaN;
  read.reverseDistance = primers?.reverse ?? NaN;
  read.layoutAgrees = byLayout && evidence !== 'layout' ? Number(byLayout === strand) : NaN;
  if (!strand) read.reason ||= 'not_oriented';
  // No later stage reads these, and they are most of the file.
  read.head = read.rear = '';
}

export async function orientChunk(
  options: OrientOptions & { chunk: string; output: string },
): Promise<void> {
  const rule = primerRule(await loadPrimers(options));
  const { info, reads } = readChunk(options.chunk);
  if (info.library !== 'cdna' || reads.some((read) => read.tailType !== '')) {
    const remedy = 'Give a chunk of a cDNA sample, as split wrote it.';
    throw badFile(options.chunk, 'these are not cDNA reads that await orientation', remedy);
  }
  const tally = new OrientationTally();
  for (const read of reads) {
    orientRead(read, rule, info.tailSource === 'dorado' ? 'TS' : 'table');
    tally.add(read);
  }
  await writeChunk(options.output, { info, reads });

  // Once is enough to stop a run that is going wrong; merge judges the whole sample.
  if (!FIRST_CHUNK.test(info.name)) return;
  for (const warning of tally.warnings()) log.warn(`${info.sample}, first chunk: ${warning}`);
}
