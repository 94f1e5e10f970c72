// How each kind of library looks in the pore. Currents are in picoamperes, read off public reads.
import type { Library } from '../../lib/exchange/sheet.ts';

export interface Chemistry {
  kit: string;
  flowCell: string;
  basecallModel: string;
  sampleRate: number;
  samplesPerBase: number;
  /** Picoamperes are (raw + offset) * scale; the offset varies by channel. */
  calibration: { offset: number; scale: number };
  openPore: number;
  /** The mean and standard deviation of the levels of mixed sequence, and the noise on each. */
  body: { level: number; spread: number; noise: number };
  tail: { polyA: number; polyT: number; noise: number };
}

export const CHEMISTRIES: Record<Library, Chemistry> = {
  drs: {
    kit: 'sqk-rna004',
    flowCell: 'FLO-MIN004RA',
    basecallModel: 'rna004_130bps_hac@v5.2.0',
    sampleRate: 4000,
    samplesPerBase: 30,
    calibration: { offset: 10, scale: 0.173 },
    openPore: 200,
    body: { level: 72, spread: 14, noise: 3 },
    tail: { polyA: 83, polyT: NaN, noise: 2.3 },
  },
  cdna: {
    kit: 'sqk-pcs114',
    flowCell: 'FLO-PRO114M',
    basecallModel: 'dna_r10.4.1_e8.2_400bps_hac@v5.2.0',
    sampleRate: 5000,
    samplesPerBase: 12.5,
    calibration: { offset: -275, scale: 0.187 },
    openPore: 220,
    body: { level: 108, spread: 23, noise: 2 },
    tail: { polyA: 80, polyT: 122, noise: 1.8 },
  },
};

/** Direct RNA begins with a DNA adapter, which runs low and ends lower still. */
export const RNA_ADAPTER = { level: 56, spread: 7, noise: 2, bases: 72, lastLevel: 45 };
