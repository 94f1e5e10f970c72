import type { Blocks } from '../data.ts';

const unpacked = new Map<string, Promise<unknown>>();

function unpack(name: string): Promise<unknown> {
  const binary = atob(document.getElementById(`data-${name}`)!.textContent);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Response(stream).json();
}

export function hasBlock(name: keyof Blocks): boolean {
  return document.getElementById(`data-${name}`) !== null;
}

/** One of the page's blocks of data. Each is unpacked when first needed, so the page opens fast. */
export function loadBlock<Name extends keyof Blocks>(name: Name): Promise<Blocks[Name]> {
  if (!unpacked.has(name)) unpacked.set(name, unpack(name));
  return unpacked.get(name) as Promise<Blocks[Name]>;
}
