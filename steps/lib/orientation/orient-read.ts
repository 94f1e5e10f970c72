import type { Read } from '../exchange/chunks/read.ts';
import type { TailSource } from '../exchange/chunks/reads-file.ts';
import type { Evidence } from '../exchange/results/orientation.ts';
import { strandByLayout } from './layout.ts';
import type { PrimerRule, Strand } from './primers.ts';

const STATED_STRANDS = { '+': 'polyA', '-': 'polyT', '': undefined } as const;

/** Fills in a cDNA read's orientation from the strongest evidence that it has. */
export function orientRead(read: Read, rule: PrimerRule, tailSource: TailSource): void {
  const primers = read.head === '' ? undefined : rule(read.head, read.rear);
  const byLayout = strandByLayout(read);
  const statedBy = tailSource === 'dorado' ? 'TS' : 'table';
  const stated = STATED_STRANDS[read.statedStrand];
  // To an aligner, TS is the transcript's strand on the reference, which is the opposite of
  // Dorado's tag on a read that is aligned in reverse.
  const mayBeAligners = statedBy === 'TS' && read.alignedStrand === '-';
  const isOverruled = mayBeAligners && (byLayout ?? stated) !== stated;
  // A read with a TS tag has lost its own primers, so any that it still has belong to a fusion.
  const opinions: [Evidence, Strand | undefined][] = [
    [statedBy, isOverruled ? undefined : stated],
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
