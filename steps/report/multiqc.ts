// Custom content for MultiQC, which finds these files by the _mqc in their names.
import { join } from 'node:path';
import { writeJson } from '../lib/files/json.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { COPY_COLOR, copiesOf, hasComposition, NOT_MEASURED, tailsOf } from './page/composition.ts';
import type { Overview, SampleSummary } from './page/data.ts';
import { BASE_COLORS, CLASS_COLORS } from './page/plots/theme.ts';

const PARENT = {
  parent_id: 'foxtail',
  parent_name: 'foxtail',
  parent_description: 'C, G and U residues in poly(A) tails, from raw nanopore signal.',
};

/** MultiQC puts sample names into its page as markup, so the signs of markup are spelled out. */
function plainName(name: string): string {
  return name.replace(/[<>&"'%\\\p{Cc}]/gu, (sign) => {
    return `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  });
}

function bySample(samples: SampleSummary[], values: (sample: SampleSummary) => object): object {
  return Object.fromEntries(samples.map((sample) => [plainName(sample.name), values(sample)]));
}

function generalStatistics({ samples }: Overview): object {
  return {
    plot_type: 'generalstats',
    namespace: 'foxtail',
    headers: {
      tails: { title: 'Tails', description: 'Reads whose tail was analysed', format: '{:,.0f}' },
      decorated: {
        title: 'Decorated',
        description: 'Analysed tails with a C, G or U',
        suffix: '%',
        min: 0,
      },
      median_length: { title: 'Tail length', description: 'Median tail length', suffix: ' nt' },
    },
    data: bySample(samples, (sample) => ({
      tails: tailsOf(sample),
      decorated: sample.reads === 0 ? undefined : (100 * sample.decorated) / sample.reads,
      median_length: sample.lengths.quantiles[2],
    })),
  };
}

function readClasses({ samples }: Overview): object {
  return {
    ...PARENT,
    section_name: 'Reads',
    description: 'Decorated tails hold a C, G or U; blank ones were analysed and hold none.',
    plot_type: 'bargraph',
    pconfig: { id: 'foxtail_reads_plot', title: 'foxtail: reads by class', ylab: 'Reads' },
    categories: {
      decorated: { name: 'Decorated', color: CLASS_COLORS.decorated },
      blank: { name: 'Blank', color: CLASS_COLORS.blank },
      ...(!samples.every(hasComposition) && {
        length_only: { name: 'Length only', color: CLASS_COLORS.lengthOnly },
      }),
      ...(samples.some(copiesOf) && {
        copies: { name: 'Further reads of a molecule', color: COPY_COLOR },
      }),
      not_analysed: { name: 'Not analysed', color: CLASS_COLORS.unclassified },
    },
    data: bySample(samples, (sample) => {
      const { reads, decorated, lengthOnlyReads, leftOut, molecules } = sample;
      return {
        ...(lengthOnlyReads === undefined
          ? { decorated, blank: reads - decorated }
          : { length_only: lengthOnlyReads }),
        ...(molecules && { copies: copiesOf(sample) }),
        not_analysed: leftOut.unclassified + leftOut.failedQc + (molecules?.withoutUmi ?? 0),
      };
    }),
  };
}

function residues({ samples }: Overview): object {
  const measured = samples.filter(hasComposition);
  if (measured.length === 0) {
    const data = `<p>${NOT_MEASURED}: no sample came with its raw signal.</p>`;
    return { ...PARENT, section_name: 'Residues', plot_type: 'html', data };
  }
  const others = measured.length < samples.length ? ' Samples without signal are left out.' : '';
  return {
    ...PARENT,
    section_name: 'Residues',
    description: `Residues found in the tails, after any reclassification.${others}`,
    plot_type: 'bargraph',
    pconfig: { id: 'foxtail_residues_plot', title: 'foxtail: residues', ylab: 'Residues' },
    categories: Object.fromEntries(
      RESIDUES.map((base) => [base, { name: base, color: BASE_COLORS[base] }]),
    ),
    data: bySample(measured, (sample) => sample.residues),
  };
}

function tailLengths({ samples, lengthBinWidth }: Overview): object {
  return {
    ...PARENT,
    section_name: 'Tail length',
    description: `Analysed tails, in bins of ${lengthBinWidth} nt that start at the length shown.`,
    plot_type: 'linegraph',
    pconfig: {
      id: 'foxtail_tail_length_plot',
      title: 'foxtail: tail length',
      xlab: 'Tail length (nt)',
      ylab: '% of tails',
    },
    data: bySample(
      samples.filter(({ lengths }) => lengths.reads > 0),
      ({ lengths: { bins, reads } }) =>
        bins.map((count, bin) => [bin * lengthBinWidth, (100 * count) / reads]),
    ),
  };
}

export function writeMultiqc(folder: string, overview: Overview): void {
  const sections = {
    foxtail_stats: generalStatistics,
    foxtail_reads: readClasses,
    foxtail_residues: residues,
    foxtail_tail_length: tailLengths,
  };
  for (const [id, content] of Object.entries(sections)) {
    writeJson(join(folder, `${id}_mqc.json`), { id, ...content(overview) });
  }
}
