// The caller behind a --model value, made once and kept for the next tail.
import { InputError } from '../../lib/errors.ts';
import type { Library } from '../../lib/exchange/sheet.ts';
import { loadClassifier, type Classifier } from '../../lib/model/classifier.ts';
import { PoreCaller } from '../../lib/pore/caller.ts';
import { poreManifest } from '../../model/pore.ts';
import { toOnnx } from '../../model/prepare.ts';
import { findSources } from '../../model/sources.ts';

export type Caller = PoreCaller | Classifier;

const callers = new Map<string, Promise<Caller>>();

async function makeCaller(library: Library, model: string | undefined): Promise<Caller> {
  const manifest = poreManifest({ library, model });
  if (manifest) return new PoreCaller(manifest.pore);
  if (library === 'cdna') {
    throw new InputError(
      `callTail reads cDNA with the pore caller only, not "${model}". Leave the model out.`,
    );
  }
  const { route, sources } = await findSources({ library, model });
  const source = sources[0]!;
  return loadClassifier(source.path, await toOnnx(source, route), { device: 'cpu', threads: 1 });
}

export function callerFor(library: Library, model: string | undefined): Promise<Caller> {
  const key = JSON.stringify([library, model]);
  if (!callers.has(key)) {
    const caller = makeCaller(library, model);
    callers.set(key, caller);
    // A download that failed may work at the next try.
    caller.catch(() => callers.delete(key));
  }
  return callers.get(key)!;
}
