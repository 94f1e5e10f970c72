import type { Findings } from '../../lib/exchange/results/analysis.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import type { SampleSummary, Story } from '../page/data.ts';
import { headline, leaders, paragraphs } from './findings.ts';
import { describeMethods } from './methods.ts';
import { notices } from './notices.ts';

export interface Evidence {
  findings: Findings;
  run: RunRecord;
  samples: SampleSummary[];
}

/** Everything that the report says in sentences about this experiment. */
export function tellStory(evidence: Evidence): Story {
  return {
    headline: headline(evidence),
    paragraphs: paragraphs(evidence),
    leaders: leaders(evidence),
    notices: notices(evidence),
    ...describeMethods(evidence),
  };
}
