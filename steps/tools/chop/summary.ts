import { log } from '../../lib/log.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import type { ChopSettings } from './chop.ts';
import { countOf, fatesOf, hitOrders, type Tally } from './stats.ts';

/** From this share of reads, an order of primers that is no molecule is worth a mention. */
const ODD_ORDER_SHARE = 0.03;
const LOW_YIELD = 0.5;

function warnOfLowYield({ options }: ChopSettings): void {
  const primers = options.hmm ?? options.primers ?? `kit ${options.kit}`;
  log.warn(
    'Most reads have no primer pair. Dorado cuts the primers off unless it is run with ' +
      `--no-trim. If it was, check that the library has the primers of ${primers} (-k, -b).`,
  );
}

/** Tells the user what became of every read. */
export function logSummary(tally: Tally, settings: ChopSettings): void {
  const { options, protocol } = settings;
  const { passed, failed, fullLength, fused, unusable } = fatesOf(tally);
  const rescued = counted(countOf(tally, 'Classification', 'Rescue'), 'segment');
  const share = (reads: number): string => `${grouped(reads)} (${percent(reads, passed + failed)})`;

  log.info(`Of ${counted(passed + failed, 'read')}:`);
  log.info(`  full-length: ${share(fullLength)}`);
  const fate = fused === 0 || options.rescued ? '' : ', which only -w would write';
  log.info(`  fused: ${share(fused)}, with ${rescued}${fate}`);
  log.info(`  without a primer pair: ${share(unusable)}`);
  log.info(`  under mean quality ${options.minQuality}: ${share(failed)}`);
  const tooShort = countOf(tally, 'ReadStats', 'LenFail');
  log.info(`Segments left out as under ${options.minLength} nt: ${grouped(tooShort)}`);
  if (options.umi) {
    const withUmi = countOf(tally, 'ReadStats', 'Umi_detected_final');
    log.info(`Full-length reads written with a UMI: ${grouped(withUmi)}`);
  }
  for (const [order, reads] of hitOrders(tally)) {
    if (protocol.strands.has(order) || reads < ODD_ORDER_SHARE * passed) continue;
    log.info(`Reads with the primers ${order}: ${share(reads)}`);
  }
  if (unusable > LOW_YIELD * passed) warnOfLowYield(settings);
  if (failed > passed) log.warn('Most reads fail the quality filter. -Q sets it.');
}
