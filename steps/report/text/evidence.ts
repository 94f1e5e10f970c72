import type { Findings } from '../../lib/exchange/results/analysis.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import type { SampleSummary } from '../page/data.ts';

/** What the report's sentences are written from. */
export interface Evidence {
  findings: Findings;
  run: RunRecord;
  samples: SampleSummary[];
}
