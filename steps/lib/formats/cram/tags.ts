// A CRAM record's tags, as the bytes that BAM would hold. @gmod/cram gives values by name alone:
// it loses an array's type, and one of ts:i and ts:A. So the bytes are taken on their way to it.
import type { CramFile, CramRecord } from '@gmod/cram';
import { BinaryTags, blockOf } from '../bam/tags.ts';

type Container = ReturnType<CramFile['getContainerAtPosition']>;
export type Scheme = NonNullable<Awaited<ReturnType<Container['getCompressionScheme']>>>;
type Codec = ReturnType<Scheme['getCodecForTag']>;

/** htslib's note to itself of whether the record had MD and NM. */
const INTERNAL_TAG = 'cFC';
const TEXT_END = Uint8Array.of(0);

export class TagTap {
  /** For each tag of the records that were decoded, its key and its value. */
  #taken: Uint8Array[][] = [];

  /**
   * Gives each tag of the container a second id, whose codec keeps the bytes here and answers with
   * their place. The library decodes the common encodings itself, but asks for any that it does
   * not know, and stores a number as it comes.
   */
  constructor(scheme: Scheme) {
    const codecOf = scheme.getCodecForTag.bind(scheme);
    const aliasOf = (id: string): string => `${id}*`;
    for (const id of Object.keys(scheme.tagEncoding)) {
      scheme.tagEncoding[aliasOf(id)] = { codecId: 0, parametersBytes: 0, parameters: {} };
    }
    scheme.tagIdsDictionary = scheme.tagIdsDictionary.map((ids) => ids.map(aliasOf));
    scheme.getCodecForTag = (alias) => this.#tap(alias.slice(0, 3), codecOf(alias.slice(0, 3)));
  }

  /** The tags of each record of the slice that was just decoded. */
  tagsOf(records: CramRecord[], readGroups: string[]): BinaryTags[] {
    const taken = this.#taken;
    this.#taken = [];
    let next = 0;
    return records.map((record) => {
      const end = Math.max(next, ...(Object.values(record.tags) as number[]));
      const parts = taken.slice(next, end).flat();
      next = end;
      const group = 'RG' in record.tags ? undefined : readGroups[record.readGroupId];
      if (group !== undefined) parts.push(Buffer.from(`RGZ${group}\0`));
      const bytes = Buffer.concat(parts);
      const tags = BinaryTags.parse(blockOf(bytes), 0, bytes.length);
      if (!tags) throw new Error(`the tags of ${record.readName} are malformed`);
      return tags;
    });
  }

  #tap(id: string, codec: Codec): Codec {
    const key = Buffer.from(id, 'latin1');
    const isText = 'ZH'.includes(id[2]!);
    const decode: Codec['decode'] = (...source) => {
      const value = codec.decode(...source) as Uint8Array;
      const end = isText && value.at(-1) !== 0 ? [TEXT_END] : [];
      return this.#taken.push(id === INTERNAL_TAG ? [] : [key, value, ...end]);
    };
    return { decode } as Codec;
  }
}
