// One header for all the files of a sample, with foxtail at the end of its chain of programs.
import { VERSION } from '../../lib/package.ts';
import { NotExportable } from '../job.ts';

const PROGRAM = 'foxtail';

function fieldOf(line: string, tag: string): string | undefined {
  const start = line.indexOf(`\t${tag}:`);
  return start < 0 ? undefined : line.slice(start + tag.length + 2).split('\t', 1)[0];
}

function withField(line: string, tag: string, value: string): string {
  return line.replace(new RegExp(`\t${tag}:[^\t]*`), () => `\t${tag}:${value}`);
}

const contigOf = (line: string): string => `${fieldOf(line, 'SN')}\t${fieldOf(line, 'LN')}`;

export class JoinedHeader {
  /** Whether every file says that it is sorted by coordinate. */
  isSorted = true;
  #files = 0;
  #lastText: string | undefined;
  #firstLine: string | undefined;
  #contigs: string[] = [];
  /** @RG, @PG and @CO, in the order in which they came. */
  readonly #others = new Set<string>();
  readonly #groups = new Set<string | undefined>();
  readonly #programs = new Map<string, string>();

  /** Whether a file is itself an export, so that the tags in it are foxtail's own. */
  get isExport(): boolean {
    return [...this.#programs.values()].some((line) => fieldOf(line, 'PN') === PROGRAM);
  }

  get contigs(): { name: string; length: number }[] {
    return this.#contigs.map((line) => ({
      name: fieldOf(line, 'SN') ?? '',
      length: Number(fieldOf(line, 'LN') ?? 0),
    }));
  }

  add(text: string): void {
    this.#files++;
    if (text === this.#lastText) return;
    this.#lastText = text;
    const lines = text.split(/\r?\n/).filter(Boolean);
    const first = lines.find((line) => line.startsWith('@HD\t'));
    this.#firstLine ??= first;
    this.isSorted &&= fieldOf(first ?? '', 'SO') === 'coordinate';
    this.#addContigs(lines.filter((line) => line.startsWith('@SQ\t')));
    const renamed = new Map<string | undefined, string>();
    for (const line of lines.filter((one) => !/^@(HD|SQ)\t/.test(one))) {
      // A copy, since a slice would keep the file's whole header alive.
      const own = Buffer.from(line).toString();
      if (own.startsWith('@PG\t')) this.#addProgram(own, renamed);
      else if (own.startsWith('@RG\t')) this.#addGroup(own);
      else this.#others.add(own);
    }
  }

  lines(): string[] {
    const followed = new Set([...this.#programs.values()].map((line) => fieldOf(line, 'PP')));
    const lastOnes = [...this.#programs.keys()].filter((id) => !followed.has(id));
    const taken = new Set(this.#programs.keys());
    // One line for each chain, as samtools does. It names no path, so that every runner agrees.
    const own = (lastOnes.length > 0 ? lastOnes : [undefined]).map((previous) => {
      const id = freeId(PROGRAM, taken);
      taken.add(id);
      const link = previous === undefined ? '' : `\tPP:${previous}`;
      return `@PG\tID:${id}\tPN:${PROGRAM}${link}\tVN:${VERSION}\tCL:foxtail --export bam`;
    });
    return [this.#sortLine(), ...this.#contigs, ...this.#others, ...own];
  }

  #sortLine(): string {
    const given = this.#firstLine;
    const isTrue = this.isSorted === (fieldOf(given ?? '', 'SO') === 'coordinate');
    if (given && this.#files === 1 && isTrue) return given;
    return `@HD\tVN:1.6\tSO:${this.isSorted ? 'coordinate' : 'unknown'}`;
  }

  /** A record names its contig by number, so files with other lists could not stay untouched. */
  #addContigs(lines: string[]): void {
    const known = this.#contigs;
    if (known.length === 0) this.#contigs = lines;
    if (known.length === 0 || lines.length === 0) return;
    const agrees = (line: string, at: number): boolean =>
      line === known[at] || contigOf(line) === contigOf(known[at]!);
    if (lines.length === known.length && lines.every(agrees)) return;
    throw new NotExportable(
      'its files do not list the same contigs in the same order. Join them with ' +
        '`samtools merge`, and give that file to `foxtail export`.',
    );
  }

  /** Records name their group, so an id cannot change. Its other descriptions become comments. */
  #addGroup(line: string): void {
    const id = fieldOf(line, 'ID');
    if (!this.#others.has(line)) this.#others.add(this.#groups.has(id) ? `@CO\t${line}` : line);
    this.#groups.add(id);
  }

  /** `renamed` holds the new ids of this file's earlier programs. */
  #addProgram(given: string, renamed: Map<string | undefined, string>): void {
    const previous = renamed.get(fieldOf(given, 'PP'));
    const line = previous === undefined ? given : withField(given, 'PP', previous);
    const id = fieldOf(line, 'ID') ?? '';
    const isAnother = (candidate: string): boolean =>
      this.#programs.has(candidate) &&
      this.#programs.get(candidate) !== withField(line, 'ID', candidate);
    const own = freeId(id, { has: isAnother });
    renamed.set(id, own);
    this.#programs.set(own, withField(line, 'ID', own));
    this.#others.add(this.#programs.get(own)!);
  }
}

function freeId(wanted: string, taken: { has: (id: string) => boolean }): string {
  let id = wanted;
  for (let copy = 1; taken.has(id); copy++) id = `${wanted}.${copy}`;
  return id;
}
