// Whether a kit, a flow cell, a sample rate or a basecall model is for direct RNA or for DNA. The
// kits and flow cells are those that Dorado 1.4 knows. Undefined means that it does not tell.
import type { Library } from '../exchange/sheet.ts';

const codes = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

const RNA_KITS = codes('RNA001 RNA002 RNA004 DRB004');
const DNA_KITS = codes(`
  16S024 16S114 APK114 CS9109 DCS108 DCS109 HTB114 LRK001 LSK108 LSK109 LSK110 LSK111 LSK112 LSK114
  LWB001 LWP001 MAB114 MLK111 MLK114 NBD111 NBD112 NBD114 PBK004 PCB109 PCB110 PCB111 PCB114 PCS108
  PCS109 PCS111 PCS114 PSK004 PTC001 RAB201 RAB204 RAD002 RAD003 RAD004 RAD112 RAD114 RAS201 RBK001
  RBK004 RBK110 RBK111 RBK114 RLB001 RLI001 RPB004 RPB114 ULK001 ULK114 VBK001 VMK001 VMK004 VPS001
  VSK001 VSK003 VSK004`);

const RNA_FLOW_CELLS = codes('MIN004RA PRO004RA');
const DNA_FLOW_CELLS = codes(
  'FLG114 FLG114HD MIN112 MIN114 MIN114HD PRO112 PRO114 PRO114HD PRO114M',
);
/** R9 pores read both, RNA at about 3 kHz and DNA at 4 kHz. */
const R9_FLOW_CELLS = codes('FLG001 MIN106 MIN106D MIN107 MINSP6 PRO001 PRO002 PRO002M');

/** The product's own code, without the pack's size or the speed: PCB114 of SQK-PCB114-24-260. */
const codeOf = (product: string): string => product.trim().toUpperCase().split(/[-_]/)[1] ?? '';

function lookUp(product: string, rna: Set<string>, dna: Set<string>): Library | undefined {
  if (rna.has(codeOf(product))) return 'drs';
  return dna.has(codeOf(product)) ? 'cdna' : undefined;
}

export function libraryOfKit(kit: string): Library | undefined {
  return lookUp(kit, RNA_KITS, DNA_KITS);
}

export function libraryOfFlowCell(type: string, sampleRate: number): Library | undefined {
  if (R9_FLOW_CELLS.has(codeOf(type)) && sampleRate === 4000) return 'cdna';
  return lookUp(type, RNA_FLOW_CELLS, DNA_FLOW_CELLS);
}

/** Both RNA004 and older DNA are sampled at 4 kHz. */
export function libraryOfSampleRate(sampleRate: number): Library | undefined {
  if (Math.round(sampleRate / 100) === 30) return 'drs';
  return sampleRate === 5000 ? 'cdna' : undefined;
}

/** A model names its chemistry, though a research or custom one need not begin with it. */
export function libraryOfModel(model: string): Library | undefined {
  if (/rna(00\d|_r9)/i.test(model)) return 'drs';
  return /dna_r\d/i.test(model) ? 'cdna' : undefined;
}

/** The motors move RNA at 70 to 130 bases a second, and DNA at 250 to 450. */
export function libraryOfPace(basesPerSecond: number): Library | undefined {
  if (basesPerSecond > 30 && basesPerSecond < 160) return 'drs';
  return basesPerSecond > 220 && basesPerSecond < 600 ? 'cdna' : undefined;
}
