// A transcript's residues by their distance from one end of the tail.
import { RESIDUES } from '../../../lib/exchange/results/labels.ts';
import { counted } from '../../../lib/wording.ts';
import type { Profile } from '../trust-data.ts';
import { total } from '../words.ts';
import type { Drawing } from './compose.ts';
import { residueRows } from './positions.ts';

/** Bins that fewer of a group's tails reach would show only noise, and are joined into the last. */
const LEAST_REACHED = 0.2;

export type End = 'fromBody' | 'fromTip';

/** Rates, and not counts: fewer tails reach far from an end, which would pass for fewer residues. */
export function endPlot(
  groups: (Profile['ends'][number] & { name: string })[],
  end: End,
  binWidth: number,
  width: number,
): Drawing {
  const reached = groups.map(
    ({ room }) => room.filter((one) => one >= LEAST_REACHED * room[0]!).length,
  );
  const last = Math.max(...reached) - 1;
  const joined = (bins: number[], bin: number): number =>
    total(bins.slice(bin, bin < last ? bin + 1 : undefined));
  const pieces = groups.flatMap(({ name, room, [end]: counts }, row) =>
    RESIDUES.flatMap((residue, base) =>
      Array.from({ length: last + 1 }, (_, bin) => {
        const [x1, x2, count] = [bin * binWidth, (bin + 1) * binWidth, joined(counts[base]!, bin)];
        const where = bin < last ? `${x1} to ${x2} nt` : `from ${x1} nt on`;
        const tip = `${name}, ${where}: ${count} ${residue} in ${counted(joined(room, bin), 'nucleotide')}`;
        return { row, base, x1, x2, tip, count, y: (1000 * count) / joined(room, bin) };
      }).filter(({ count }) => count > 0),
    ),
  );
  const span = (last + 1) * binWidth;
  const axes =
    end === 'fromBody'
      ? { x: 'Nucleotides from the 5′ end', domain: [0, span] }
      : { x: 'Nucleotides from the 3′ end', domain: [span, 0] };
  return residueRows(groups, pieces, { ...axes, y: 'Residues in 1,000 nt' }, width);
}
