import { defineCommands, main, type Program, type Subcommand } from '../lib/options/program.ts';

const SUMMARIES = {
  run: 'Call residues and compare conditions, on this machine',
  watch: "Follow MinKNOW's output folder while the flow cell runs",
  view: 'Browse a finished run and the signal behind any call',
  plot: "Draw one read's signal as SVG",
  export: 'Write finished results as files for other programs',
  calibrate: 'Measure each caller on your own standards, and fit the pore caller to them',
  simulate: 'Write a simulated experiment with known truth',
  orient: 'Trim and orient full-length cDNA reads by their primers',
  pair: 'Find the reads that are the two strands of one duplex',
  model: 'Fetch or convert a model ahead of time',
  pod5: 'View, check, filter, subset, merge and convert signal files',
};

// Loaded on demand, so that a command does not wait for the libraries of the others.
const commands = Object.entries(SUMMARIES).map(([name, summary]): [string, Subcommand] => [
  name,
  {
    summary,
    load: async () => ((await import(`./commands/${name}.ts`)) as { program: Program }).program,
  },
]);

await main(
  defineCommands(
    'foxtail',
    'Find C, G and U residues in poly(A) tails from raw nanopore signal',
    Object.fromEntries(commands),
  ),
);
