import type { Story } from '../page/data.ts';
import type { Evidence } from './evidence.ts';
import { headline, leaders, paragraphs } from './findings.ts';
import { describeMethods } from './methods.ts';
import { notices } from './notices.ts';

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
