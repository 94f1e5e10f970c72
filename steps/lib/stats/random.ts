import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** Uniform on [0, 1). */
export type Random = () => number;

/** A well-mixed 32-bit hash (FNV-1a with a finaliser), for seeding and for sampling by read id. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** The same stream on every machine. Different seed parts give unrelated streams. */
export function seededRandom(...seed: (string | number)[]): Random {
  const generator = xoroshiro128plus(hashText(seed.join('\0')) | 0);
  // The first outputs of this generator still resemble its seed.
  generator.jump();
  return () => uniformFloat64(generator);
}
