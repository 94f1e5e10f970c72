// Tells the user what became of the candidates.
import { log } from '../../lib/log.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import type { Fates, Filtered } from './filter.ts';

const WORRYING_CHANCE_SHARE = 0.05;
const FATES: Record<keyof Fates, string> = {
  kept: 'have complementary ends',
  refused: 'do not',
  outOfRange: 'have a read outside --min-length and --max-length',
  withoutSequence: 'have a read whose sequence was not found',
  pairedByDorado: 'have a read that Dorado had paired',
};

export function describe({ path, fates, byChance, dorado }: Filtered): void {
  const counts = (Object.keys(FATES) as (keyof Fates)[])
    .filter((fate) => fates[fate] > 0 || (fate === 'kept' && fates.refused > 0))
    .map((fate) => `${grouped(fates[fate])} ${FATES[fate]}`);
  if (counts.length > 0) log.info(`Of the candidates, ${counts.join(', ')}.`);
  if (dorado.pairs > 0)
    log.info(`Took ${counted(dorado.pairs, 'pair')} from Dorado's duplex reads.`);
  log.info(`Wrote ${counted(fates.kept + dorado.pairs, 'pair')} to ${path}`);

  if (fates.withoutSequence > 0) {
    log.warn('Some sequences were not found. Give all reads of the run, passed and failed.');
  }
  if (dorado.parents > 2 * dorado.pairs) {
    const reads = counted(dorado.parents - 2 * dorado.pairs, 'read');
    log.warn(`Dorado tagged ${reads} as paired (dx:i:-1) that no duplex record here names.`);
  }
  if (fates.kept === 0) return;
  const share = `${grouped(byChance)} of the ${counted(fates.kept, 'pair')} found by alignment (${percent(byChance, fates.kept)})`;
  const estimate = `About ${share} may be two molecules that met by chance.`;
  if (byChance <= WORRYING_CHANCE_SHARE * fates.kept) return log.info(estimate);
  log.warn(
    `${estimate} In cDNA, reads share primers, tails and transcripts, so only time tells a duplex ` +
      'from a neighbour. Before you count molecules, pair again with a shorter ' +
      '--max-time-between-reads, such as 0.1.',
  );
}
