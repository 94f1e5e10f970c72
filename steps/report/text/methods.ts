// The methods of this very run, as a paper would give them.
import type { ModelRecord, SampleQc } from '../../lib/exchange/results/sample.ts';
import { SITE_REACH } from '../../lib/sites/cluster.ts';
import { grouped } from '../../lib/wording.ts';
import { hasComposition } from '../page/composition.ts';
import type { Story } from '../page/data.ts';
import { REFERENCES } from './references.ts';
import type { Evidence } from './evidence.ts';
import { countingMolecules } from './molecules.ts';
import { describeTests, type Sentence } from './test-methods.ts';
import { listed, share } from '../page/words.ts';

const TAIL_SOURCES = new Map([
  ['dorado', 'Dorado'],
  ['lachesis', 'Lachesis'],
  ['foxtail', 'foxtail’s tail finder'],
]);

const WHITELISTS = {
  none: '',
  file: ', except in transcripts on a supplied whitelist',
  species: ', except in transcripts on the Ninetails whitelist for the species',
  reference: ', except in transcripts with over 80% A in their last 20 nucleotides',
};

export function modelsOf({ run, samples }: Evidence): ModelRecord[] {
  const models = [...run.models, ...samples.flatMap(({ qc }) => qc.models ?? [])];
  return [...new Map(models.map((model) => [model.sha256, model])).values()];
}

function modelName({ name, sha256 }: ModelRecord): string {
  const known =
    name === 'builtin'
      ? 'foxtail’s built-in model, which is trained on simulated signal'
      : name === 'ninetails'
        ? 'the published Ninetails model'
        : name === 'pore'
          ? 'foxtail’s pore model'
          : `the model ${name}`;
  return `${known} (SHA-256 ${sha256.slice(0, 12)})`;
}

function allListed(values: (string | undefined)[]): string {
  return listed([...new Set(values.flatMap((value) => value ?? []))], Infinity);
}

function calling(evidence: Evidence, qcs: SampleQc[]): Sentence[] {
  const { run } = evidence;
  const { min_mapq: minMapq, min_probability: minProbability, no_qc: noQc } = run.parameters;
  const sources = qcs.map(({ tailSource }) => TAIL_SOURCES.get(tailSource ?? '') ?? tailSource);
  const dorado = allListed(qcs.flatMap(({ chemistry }) => chemistry?.dorado ?? []));
  const basecallModels = allListed(qcs.flatMap(({ chemistry }) => chemistry?.basecallModels ?? []));
  const nextflow = run.versions.nextflow
    ? `, run by Nextflow ${run.versions.nextflow} (Di Tommaso et al., 2017)`
    : '';
  const networks = modelsOf(evidence).filter(
    ({ sha256 }) =>
      !qcs.some(({ route, models }) => route === 'pore' && models?.[0]?.sha256 === sha256),
  );
  const pores = modelsOf(evidence).filter(
    ({ sha256 }) => !networks.some((other) => other.sha256 === sha256),
  );
  const designs = allListed(
    qcs.flatMap(({ tailDesigns = [] }) => tailDesigns.map(({ name }) => name)),
  );
  const usesMapq = qcs.some(({ aligned, qcTags }) => aligned && !qcTags);
  return [
    `C, G and U residues in poly(A) tails were called from raw nanopore signal with foxtail ${run.versions.foxtail ?? ''}${nextflow}, which ${pores.length > 0 ? 'builds on' : 'follows'} the method of Ninetails (Gumińska et al., 2025).`,
    dorado &&
      `Reads had been basecalled with Dorado ${dorado}${basecallModels && ` (${basecallModels})`}.`,
    sources.some(Boolean) && `Tail boundaries came from ${allListed(sources)}.`,
    qcs.some(({ library }) => library === 'cdna') &&
      'cDNA reads were oriented as poly(A) or poly(T) reads, and the rest left out.',
    `Reads without signal or a usable tail${usesMapq && Number(minMapq) > 0 ? `, unmapped reads and reads with a mapping quality under ${minMapq}` : ''} were not analysed.`,
    designs &&
      `Designed tails (${designs}) were divided at their linkers in the signal, and their segments were timed. The linkers were hidden from the caller, and contigs with a linker in most tails were not reclassified.`,
    qcs.some(({ route }) => (route ?? 'detector') === 'detector') &&
      'Each tail’s signal was clipped and downsampled fivefold, and a window of 100 points was cut wherever five or more points in a row left the running baseline by over 3.5 standard deviations.',
    qcs.some(({ route }) => route === 'sliding') &&
      'cDNA tails were scanned in overlapping windows of 100 samples, and neighbouring windows over a threshold were joined into one call.',
    (networks.length > 0 || pores.length === 0) &&
      `Windows were classified as A, C, G or U by ${allListed(networks.map(modelName))}.`,
    pores.length > 0 &&
      `Residues were called, and tail boundaries and lengths refined, by a hidden semi-Markov model over the k-mer levels of Uncalled4 and Oxford Nanopore Technologies, with ${allListed(pores.map(modelName))}.`,
    qcs.some(({ exploratory }) => exploratory) &&
      'The model was not trained on DNA signal, so the cDNA calls are exploratory.',
    noQc !== true &&
      qcs.some(({ route }) => route !== 'sliding') &&
      'Calls within 2 nucleotides of either end of the tail were not counted.',
    Number(minProbability) > 0 && `Calls with a probability under ${minProbability} were dropped.`,
  ];
}

function lengthsAlone({ run, samples }: Evidence): Sentence {
  const qcs = samples.map(({ qc }) => qc).filter((qc) => !hasComposition(qc));
  if (qcs.length === 0) return undefined;
  const whose =
    qcs.length < samples.length ? ` of ${allListed(qcs.map(({ sample }) => sample))}` : '';
  const sources = allListed(
    qcs.map(({ tailSource }) => TAIL_SOURCES.get(tailSource ?? '') ?? tailSource),
  );
  return (
    `Poly(A) tail lengths${whose} were taken from ${sources || 'finished tables'} and analysed with foxtail ${run.versions.foxtail ?? ''}, ` +
    'leaving out tails too short to analyse and reads that failed the alignment or quality filters. Without raw signal, the composition of these tails was not measured.'
  );
}

function calls(evidence: Evidence): Sentence[] {
  const { run, findings } = evidence;
  const samples = evidence.samples.filter(hasComposition);
  const fromSignal = samples.map(({ qc }) => qc).filter(({ source }) => source === 'signal');
  const imported = samples.filter(({ qc }) => qc.source === 'tables').map(({ name }) => name);
  const { reclassification: removal, control } = findings;
  return [
    ...(fromSignal.length > 0 ? calling(evidence, fromSignal) : []),
    imported.length > 0 &&
      `Residue calls ${fromSignal.length > 0 ? `of ${allListed(imported)} ` : ''}were taken from finished tables in the format of Ninetails (Gumińska et al., 2025), and analysed with foxtail ${run.versions.foxtail ?? ''}.`,
    removal &&
      `Calls that pile up next to the transcript body were removed by the Ninetails reclassification rule, learnt ${run.parameters.reclassify === 'experiment' ? 'once from all samples together' : 'from each sample alone'}${WHITELISTS[removal.whitelist.source]}; this removed ${grouped(removal.removedCalls)} of ${grouped(removal.calls)} calls.`,
    control &&
      `In the pure poly(A) control (${control.name}), ${share(control.decorated, control.reads)} of ${grouped(control.reads)} tails were called decorated; this background was not subtracted.`,
    lengthsAlone(evidence),
    ...countingMolecules(evidence),
    findings.level === 'site' &&
      `Reads were counted by poly(A) site. The 3′ ends of the alignments of all samples were pooled on each strand of the RNA, and in order of falling read count, each end that was still free was joined by all free ends within ${SITE_REACH} nt.`,
    findings.level === 'gene' &&
      'Reads were counted by gene, and those of low mapping quality were kept if all their listed alignments lay in one gene.',
  ];
}

export function describeMethods(evidence: Evidence): Pick<Story, 'methods' | 'references'> {
  const methods = [calls(evidence), describeTests(evidence)]
    .map((sentences) => sentences.filter(Boolean).join(' '))
    .filter(Boolean);
  const cited = [...REFERENCES].filter(([key]) =>
    methods.some((text) => text.includes(`(${key})`)),
  );
  return { methods, references: cited.map(([, reference]) => reference) };
}
