// Which sample has which tail design: its row's, or else that of --tail-design.
import { NO_DESIGN, parseDesigns } from '../lib/design/design.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { log } from '../lib/log.ts';

/** What is wrong with a design, beginning with where it stands. */
export function designFaults(where: string, text: string | undefined): string[] {
  const designs = text === undefined ? [] : parseDesigns(text);
  return 'fault' in designs ? [`${where} "${text}" ${designs.fault}`] : [];
}

const hasSignal = ({ runs }: Sample): boolean => runs.some(({ signal }) => signal);

/** Leaves `tailDesign` set for just the samples that have one. */
export function settleDesigns(
  samples: Sample[],
  option: string | undefined,
  problems: Set<string>,
): void {
  const faults = designFaults('--tail-design', option);
  if (option !== undefined && samples.length > 0 && !samples.some(hasSignal)) {
    faults.push(
      '--tail-design needs the signal, and "pod5" is missing. Give it, or leave the option out.',
    );
  }
  for (const sample of samples) {
    const { name, tailDesign: own } = sample;
    const design = own ?? option;
    delete sample.tailDesign;
    if (design === undefined || design.trim().toLowerCase() === NO_DESIGN) continue;
    if (hasSignal(sample)) sample.tailDesign = design;
    else if (own)
      faults.push(
        `"${name}" has a tail_design, which needs its signal. Give "pod5", or empty the cell.`,
      );
    else if (faults.length === 0)
      log.warn(`${name} has no signal, so --tail-design does not apply to it.`);
  }
  for (const fault of faults) problems.add(fault);
}
