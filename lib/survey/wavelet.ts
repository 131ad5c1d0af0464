/** A source's time function, as plain data so that it passes to workers. */
export type Wavelet = { type: 'ricker'; frequency: number; delay: number };

/** The frequencies that a wavelet excites, which the basis must cover. */
export interface Band {
  /** f0, in Hz: where the spectrum peaks. */
  peak: number;
  /** The frequency above which the spectrum is negligible, in Hz. */
  highest: number;
  /** The amplitude spectrum, scaled to peak 1, at equal steps from 0 to `highest` inclusive. */
  spectrum: number[];
}

const SPECTRUM_POINTS = 55;

export function waveletAt(wavelet: Wavelet, time: number): number {
  const a = (Math.PI * wavelet.frequency * (time - wavelet.delay)) ** 2;
  return (1 - 2 * a) * Math.exp(-a);
}

export function waveletBand(wavelet: Wavelet): Band {
  const reach = 2.7;
  const spectrum = Array.from({ length: SPECTRUM_POINTS }, (_, k) => {
    const squared = ((reach * k) / (SPECTRUM_POINTS - 1)) ** 2;
    return squared * Math.exp(1 - squared);
  });
  return { peak: wavelet.frequency, highest: reach * wavelet.frequency, spectrum };
}
